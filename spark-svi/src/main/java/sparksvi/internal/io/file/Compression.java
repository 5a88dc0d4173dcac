package sparksvi.internal.io.file;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.compress.compressors.zstandard.ZstdCompressorInputStream;
import org.apache.commons.io.input.TaggedInputStream;
import org.jspecify.annotations.Nullable;

/** How a file is compressed, as its first bytes tell, whatever its name. */
public enum Compression {
  GZIP("\\x1f\\x8b"),
  BZIP2("BZh[1-9](1AY&SY|\\x17rE8P)"),
  ZSTD("\\x28\\xb5\\x2f\\xfd"),
  NONE("");

  private final Pattern magic;

  Compression(String magic) {
    this.magic = Pattern.compile(magic);
  }

  /** Compressed data that cannot be unpacked, as opposed to a file system that fails. */
  public static final class DamageException extends IOException {
    private static final long serialVersionUID = 1L;

    DamageException(Exception cause) {
      super(cause);
    }

    @Override
    public String getMessage() {
      return "the compressed data is truncated or damaged. Copy or download the file again.";
    }
  }

  /** Looks at the first bytes of a stream that supports {@code mark}, and puts them back. */
  public static Compression of(InputStream stored) throws IOException {
    stored.mark(10);
    String start = new String(stored.readNBytes(10), StandardCharsets.ISO_8859_1);
    stored.reset();
    for (Compression compression : values()) {
      if (compression.magic.matcher(start).lookingAt()) {
        return compression;
      }
    }
    return NONE;
  }

  static InputStream decompress(InputStream stored) throws IOException {
    Compression compression = of(stored);
    return compression == NONE
        ? stored
        : new BufferedInputStream(new Unpacker(compression, stored));
  }

  /** Unpacks a stream, and tells the decompressor's failures from the file system's. */
  private static final class Unpacker extends InputStream {
    private final Compression compression;
    private final TaggedInputStream stored;
    private @Nullable InputStream unpacked;

    Unpacker(Compression compression, InputStream stored) {
      this.compression = compression;
      this.stored = new TaggedInputStream(stored);
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
      try {
        if (unpacked == null) {
          unpacked =
              switch (compression) {
                case GZIP -> new GzipCompressorInputStream(stored, true);
                case BZIP2 -> new BZip2CompressorInputStream(stored, true);
                case ZSTD -> new ZstdCompressorInputStream(stored);
                case NONE -> stored;
              };
        }
        return unpacked.read(buffer, offset, length);
      } catch (IOException | IllegalArgumentException e) {
        stored.throwIfCauseOf(e);
        throw new DamageException(e);
      }
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public void close() throws IOException {
      (unpacked == null ? stored : unpacked).close();
    }
  }
}
