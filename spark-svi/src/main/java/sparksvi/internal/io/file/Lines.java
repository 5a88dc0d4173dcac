package sparksvi.internal.io.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.commons.io.ByteOrderMark.UTF_16BE;
import static org.apache.commons.io.ByteOrderMark.UTF_16LE;
import static org.apache.commons.io.ByteOrderMark.UTF_32BE;
import static org.apache.commons.io.ByteOrderMark.UTF_32LE;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.util.Arrays;
import java.util.function.Predicate;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.BOMInputStream;
import org.apache.commons.io.input.ReaderInputStream;
import org.apache.commons.lang3.ObjectUtils;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;

/**
 * The lines of a split: the one place where text is unpacked and decoded. A line ends at LF, CRLF
 * or CR. Unlike Hadoop's line reader, this one bounds a line, reads UTF-16 and knows line numbers.
 */
public final class Lines implements Closeable {
  private static final char BYTE_ORDER_MARK = '\ufeff';

  private static final String DOS_END_OF_FILE = "\u001a";

  private final ByteRange split;
  private final Configuration hadoop;
  private final InputStream stream;
  private final Charset charset;
  private final CharsetDecoder decoder;

  /** Holds unread bytes from {@code next} to {@code filled}, and grows to hold a whole line. */
  private byte[] buffer = new byte[1 << 14];

  private int next;
  private int filled;
  private long bufferOffset;
  private long linesRead;

  /** Opens a split in the encoding that its file marks, or else the given one, or else UTF-8. */
  @SuppressWarnings(
      "deprecation") // The builders that replace two constructors are newer than Spark 3.5.
  public Lines(ByteRange split, Configuration hadoop, @Nullable String encoding)
      throws IOException {
    this.split = split;
    this.hadoop = hadoop;
    BOMInputStream content =
        new BOMInputStream(
            split.file.open(hadoop),
            true,
            ByteOrderMark.UTF_8,
            UTF_16LE,
            UTF_16BE,
            UTF_32LE,
            UTF_32BE);
    try {
      charset =
          Charset.forName(ObjectUtils.firstNonNull(content.getBOMCharsetName(), encoding, "UTF-8"));
    } catch (Compression.DamageException e) {
      content.close();
      throw split.file.fault(e.getMessage());
    }
    decoder = (isSplittable() ? charset : UTF_8).newDecoder();
    if (split.start == 0) {
      stream =
          isSplittable()
              ? content
              : new ReaderInputStream(new InputStreamReader(content, charset.newDecoder()), UTF_8);
    } else {
      content.close();
      bufferOffset = split.start - 1;
      stream = split.file.openAt(hadoop, bufferOffset);
      pass(findLineEnd());
      linesRead = 0;
    }
  }

  /** Whether a line break in this encoding can be found from any byte onwards. */
  public boolean isSplittable() {
    return new String(new byte[] {'\n'}, charset).equals("\n");
  }

  /** Returns the next line that begins in the split, or null. */
  public @Nullable String next() throws IOException {
    if (bufferOffset + next >= split.end) {
      return null;
    }
    int end = findLineEnd();
    if (next == filled) {
      return null;
    }
    String line = decode(end);
    pass(end);
    Limits.expandedRows(split.file, linesRead);
    Limits.expandedText(split.file, offset());
    if (line.indexOf(0) >= 0) {
      throw fault(
          "it holds zero bytes, so the file is damaged or is not text. If it is UTF-16 with no byte-order mark, pass --encoding UTF-16LE.");
    }
    if (line.endsWith(DOS_END_OF_FILE)) {
      line = line.substring(0, line.length() - 1);
    }
    // Files that were joined end to end have a mark at each seam.
    return !line.isEmpty() && line.charAt(0) == BYTE_ORDER_MARK ? line.substring(1) : line;
  }

  /** Returns the next line that is not to be skipped, or null. */
  public @Nullable String nextUnless(Predicate<String> isSkipped) throws IOException {
    String line = next();
    while (line != null && isSkipped.test(line)) {
      line = next();
    }
    return line;
  }

  public InputFile file() {
    return split.file;
  }

  /** Whether the split is the first of its file. */
  public boolean startsFile() {
    return split.start == 0;
  }

  /** Returns where the next line starts, in a file that can be split. */
  public long offset() {
    return bufferOffset + next;
  }

  /** Whether the split stops short of the end of its file. */
  public boolean endsEarly() {
    return split.end != Long.MAX_VALUE;
  }

  /** Returns the number of the last line read, counted from the start of the split. */
  public long linesRead() {
    return linesRead;
  }

  /** Returns an error at the last line read. */
  public BadInputException fault(String problem) {
    return faultAt(linesRead, "", problem);
  }

  /** Returns an error at a part of the last line read, such as "column 3". */
  public BadInputException fault(String part, String problem) {
    return faultAt(linesRead, ", " + part, problem);
  }

  /** Returns an error at a line that is counted from the start of the split. */
  public BadInputException faultAt(long line, String part, String problem) {
    return new BadInputException(
        split.file + ", line " + (linesBeforeSplit() + line) + part + ": " + problem);
  }

  /** Reads the file again from its start, which only an error is worth. */
  private long linesBeforeSplit() {
    if (split.start == 0) {
      return 0;
    }
    try (Lines earlier = new Lines(ByteRange.whole(split.file), hadoop, null)) {
      while (earlier.bufferOffset + earlier.next < split.start) {
        int end = earlier.findLineEnd();
        if (earlier.next == earlier.filled) {
          break;
        }
        earlier.pass(end);
      }
      return earlier.linesRead;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private String decode(int end) {
    // A string of the bytes takes a third of the memory, and shows where the decoder could object.
    String line = new String(buffer, next, end - next, decoder.charset());
    ByteBuffer bytes = ByteBuffer.wrap(buffer, next, end - next);
    try {
      return line.indexOf('\ufffd') < 0 ? line : decoder.decode(bytes).toString();
    } catch (CharacterCodingException e) {
      int at = bytes.position();
      throw wrongEncoding(", byte " + (at - next + 1), "0x%02X".formatted(buffer[at]));
    }
  }

  private BadInputException wrongEncoding(String part, String bytes) {
    return faultAt(
        linesRead + 1,
        part,
        "%s is not %s. Save the file as UTF-8, or name its encoding: --encoding windows-1252 is the usual one of Western Europe and America."
            .formatted(bytes, charset));
  }

  /** Buffers the next line with all of its line break, and returns where its text ends. */
  private int findLineEnd() throws IOException {
    int length = 0;
    do {
      int end = next + length;
      while (end < filled && buffer[end] != '\n' && buffer[end] != '\r') {
        end++;
      }
      length = end - next;
      if (end < filled && (buffer[end] == '\n' || end + 1 < filled)) {
        break;
      }
    } while (fill());
    return next + length;
  }

  private void pass(int end) {
    boolean crlf = end + 1 < filled && buffer[end] == '\r' && buffer[end + 1] == '\n';
    next = Math.min(filled, end + (crlf ? 2 : 1));
    linesRead++;
  }

  private boolean fill() throws IOException {
    if (next > 0) {
      System.arraycopy(buffer, next, buffer, 0, filled - next);
      bufferOffset += next;
      filled -= next;
      next = 0;
    } else if (filled >= Limits.LINE_BYTES) {
      throw faultAt(
          linesRead + 1,
          "",
          "it is "
              + Limits.longerThan(Limits.LINE_BYTES)
              + " Break it into shorter lines, or save a wide matrix as LIBSVM, Parquet or AnnData.");
    } else if (filled == buffer.length) {
      buffer = Arrays.copyOf(buffer, 2 * filled);
    }
    try {
      int count = stream.read(buffer, filled, buffer.length - filled);
      filled += Math.max(count, 0);
      return count >= 0;
    } catch (Compression.DamageException e) {
      throw faultAt(linesRead + 1, "", e.getMessage());
    } catch (CharacterCodingException e) {
      throw wrongEncoding("", "the text from here on");
    }
  }

  @Override
  public void close() throws IOException {
    stream.close();
  }
}
