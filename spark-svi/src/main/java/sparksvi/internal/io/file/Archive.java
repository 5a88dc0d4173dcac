package sparksvi.internal.io.file;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.SeekableByteChannel;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.Checksum;
import java.util.zip.ZipException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.io.input.ProxyInputStream;
import org.apache.hadoop.conf.Configuration;

/**
 * A zip file, as NumPy and Excel write them, whose entries are held to their sizes and checksums.
 */
public final class Archive implements Closeable {
  private final InputFile file;
  private final ZipFile zip;

  @SuppressWarnings("deprecation") // The builder that replaces it is newer than Spark 3.5.
  public Archive(InputFile file, Configuration hadoop) throws IOException {
    this.file = file;
    SeekableByteChannel channel = file.openChannel(hadoop);
    try {
      zip = new ZipFile(channel);
    } catch (IOException | RuntimeException e) {
      channel.close();
      throw file.damage(e);
    }
  }

  public List<String> names() {
    return entries().map(ZipArchiveEntry::getName).toList();
  }

  /** Refuses an archive that claims to unpack to more than so many times its size. */
  public void requireRatio(int bestRatio) {
    Limits.unpacked(
        file, entries().mapToDouble(entry -> Math.max(0, entry.getSize())).sum(), bestRatio);
  }

  public long size(String name) {
    return entry(name).getSize();
  }

  /** Opens an entry. Reading its last byte checks it. */
  public InputStream open(String name) throws IOException {
    ZipArchiveEntry entry = entry(name);
    return new CheckedEntry(entry, new CheckedInputStream(zip.getInputStream(entry), new CRC32()));
  }

  private Stream<ZipArchiveEntry> entries() {
    return Collections.list(zip.getEntries()).stream();
  }

  private ZipArchiveEntry entry(String name) {
    ZipArchiveEntry entry = zip.getEntry(name);
    if (entry == null) {
      throw file.fault("it lacks " + name + ", so it is damaged. Save it again.");
    }
    return entry;
  }

  @Override
  public void close() throws IOException {
    zip.close();
  }

  /** Commons Compress checks neither an entry's size nor its checksum. */
  private static final class CheckedEntry extends ProxyInputStream {
    private final ZipArchiveEntry entry;
    private final Checksum checksum;
    private long count;

    CheckedEntry(ZipArchiveEntry entry, CheckedInputStream content) {
      super(content);
      this.entry = entry;
      this.checksum = content.getChecksum();
    }

    @Override
    protected void afterRead(int bytes) throws IOException {
      count += Math.max(0, bytes);
      boolean isSound =
          count < entry.getSize()
              ? bytes >= 0
              : count == entry.getSize() && checksum.getValue() == entry.getCrc();
      if (!isSound) {
        throw new ZipException(entry.getName() + " does not match its size and checksum");
      }
    }
  }
}
