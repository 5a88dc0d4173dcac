package sparksvi.internal.io.file;

import java.io.BufferedInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.channels.SeekableByteChannel;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Objects;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.fs.Locations;

/** One file of the input, on any file system that Hadoop knows. */
public final class InputFile implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Deflate cannot shrink data further than this. */
  private static final long GZIP_BEST_RATIO = 1032;

  public final String location;

  /** The path below the folder that the user gave, which names the row that a file becomes. */
  public final String relativeName;

  public final long length;

  /** For a workbook, the sheet whose text stands in for the content. */
  private final @Nullable Worksheet sheet;

  InputFile(String location, String relativeName, long length, @Nullable Worksheet sheet) {
    this.sheet = sheet;
    this.location = location;
    this.relativeName = relativeName;
    this.length = length;
  }

  InputFile showing(Worksheet chosen) {
    return new InputFile(location, relativeName, length, chosen);
  }

  public boolean isSheet() {
    return sheet != null;
  }

  public Path path() {
    return new Path(location);
  }

  /** Returns the file's own name in lower case, without a suffix of compression. */
  public String plainName() {
    return path().getName().toLowerCase(Locale.ROOT).replaceFirst("\\.(gz|bz2|zst)$", "");
  }

  /** Opens the stored bytes at an offset. */
  public InputStream openAt(Configuration hadoop, long offset) throws IOException {
    FSDataInputStream stream = openStored(hadoop);
    if (offset > 0) {
      stream.seek(offset);
    }
    return new BufferedInputStream(stream, 1 << 16);
  }

  /** Opens the stored bytes for a format that jumps about in them. */
  public SeekableByteChannel openChannel(Configuration hadoop) throws IOException {
    if (compression(hadoop) != Compression.NONE) {
      throw fault(
          "this format cannot be read through further compression. Unpack the file first, as with gunzip.");
    }
    return new HadoopChannel(openStored(hadoop), length);
  }

  private FSDataInputStream openStored(Configuration hadoop) throws IOException {
    try {
      return Locations.filesFor(path(), hadoop).open(path());
    } catch (FileNotFoundException e) {
      throw new BadInputException(
          "%s cannot be opened (%s). On a cluster, every executor must be able to read it."
              .formatted(this, e.getMessage()),
          e);
    }
  }

  /** Opens the content, decompressed. The stream supports {@code mark}. */
  public InputStream open(Configuration hadoop) throws IOException {
    return sheet == null
        ? Compression.decompress(openAt(hadoop, 0))
        : new BufferedInputStream(sheet.open(this, hadoop));
  }

  /** Returns the first bytes of the content, one to a character. */
  public String magic(Configuration hadoop) throws IOException {
    return new String(start(hadoop, 1 << 9), StandardCharsets.ISO_8859_1);
  }

  /** Returns so many bytes of the content, or all that it has. */
  public byte[] start(Configuration hadoop, int bytes) throws IOException {
    try (InputStream content = open(hadoop)) {
      return content.readNBytes(bytes);
    } catch (Compression.DamageException e) {
      throw fault(e.getMessage());
    }
  }

  public Compression compression(Configuration hadoop) throws IOException {
    try (InputStream stored = openAt(hadoop, 0)) {
      return Compression.of(stored);
    }
  }

  /** Returns a bound on the size of the content, against which to hold a header's claims. */
  public double mostBytes(Configuration hadoop) throws IOException {
    return switch (compression(hadoop)) {
      case NONE -> (double) length;
      case GZIP -> (double) length * GZIP_BEST_RATIO;
      default -> Double.POSITIVE_INFINITY;
    };
  }

  public BadInputException fault(String problem) {
    return new BadInputException(this + ": " + problem);
  }

  public BadInputException fault(long line, String problem) {
    return new BadInputException(this + ", line " + line + ": " + problem);
  }

  /** Returns the error for a binary file that its library could not read. */
  public BadInputException damage(Throwable cause) {
    if (cause instanceof BadInputException known) {
      return known;
    }
    for (Throwable link : ExceptionUtils.getThrowableList(cause)) {
      if (link instanceof HadoopChannel.StorageException failure) {
        throw new UncheckedIOException(failure);
      }
    }
    if (ExceptionUtils.getRootCause(cause) instanceof OutOfMemoryError) {
      return new BadInputException(
          this
              + ": reading it needs more memory than there is. Raise --driver-memory or, on a cluster, spark.executor.memory. If it is a small file, it is damaged.",
          cause);
    }
    String reason = Objects.requireNonNullElse(cause.getMessage(), cause.toString());
    return new BadInputException(
        "%s: the file is truncated or damaged (%s). Copy or download it again."
            .formatted(this, StringUtils.abbreviate(reason.replaceAll("\\p{Cc}+", " "), 120)),
        cause);
  }

  @Override
  public String toString() {
    return Locations.show(path()) + (sheet == null ? "" : ", sheet " + Messages.quote(sheet.name));
  }
}
