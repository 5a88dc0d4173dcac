package sparksvi.internal.io.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.commons.io.input.ReaderInputStream;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;

/**
 * The lines of a split: the one place where text is unpacked and decoded. A line ends at LF, CRLF
 * or CR. Unlike Hadoop's line reader, this one bounds a line, reads UTF-16 and knows line numbers.
 */
public final class Lines implements Closeable {
  private static final Charset CODE_PAGE = Charset.forName("windows-1252");
  private static final char BYTE_ORDER_MARK = '\ufeff';
  private static final char REPLACEMENT = '\ufffd';
  private static final String DOS_END_OF_FILE = "\u001a";

  private final ByteRange split;
  private final Configuration hadoop;
  private final Consumer<String> notes;
  private final InputStream stream;
  private final boolean encodingIsKnown;

  /** Holds unread bytes from {@code next} to {@code filled}, and grows to hold a whole line. */
  private byte[] buffer = new byte[1 << 14];

  private int next;
  private int filled;
  private long bufferOffset;
  private long linesRead;

  /** Opens a split, and passes what it assumes on the way to {@code notes}. */
  public Lines(
      ByteRange split, Configuration hadoop, @Nullable String encoding, Consumer<String> notes)
      throws IOException {
    this.split = split;
    this.hadoop = hadoop;
    this.notes = notes;
    if (split.start > 0) {
      bufferOffset = split.start - 1;
      stream = split.file.openAt(hadoop, bufferOffset);
      encodingIsKnown = encoding != null;
      pass(findLineEnd());
      linesRead = 0;
    } else {
      InputStream content = split.file.open(hadoop);
      Charset charset;
      try {
        charset = Encodings.of(content, encoding);
      } catch (Compression.DamageException e) {
        content.close();
        throw split.file.fault(e.getMessage());
      }
      encodingIsKnown = charset != null;
      stream = charset == null || charset.equals(UTF_8) ? content : asUtf8(content, charset);
    }
  }

  @SuppressWarnings("deprecation") // The builder that replaces it is newer than some Hadoops.
  private static InputStream asUtf8(InputStream content, Charset charset) {
    return new ReaderInputStream(new InputStreamReader(content, charset.newDecoder()), UTF_8);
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
      throw fault("it holds zero bytes, so the file is damaged or is not text.");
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
    try (Lines earlier = new Lines(ByteRange.whole(split.file), hadoop, null, note -> {})) {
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
    String line = new String(buffer, next, end - next, UTF_8);
    return line.indexOf(REPLACEMENT) < 0 ? line : decodeMixed(end);
  }

  /** Falls back to the code page byte by byte, so that one stray byte spoils nothing else. */
  private String decodeMixed(int end) {
    CharsetDecoder decoder = UTF_8.newDecoder();
    ByteBuffer bytes = ByteBuffer.wrap(buffer, next, end - next);
    CharBuffer text = CharBuffer.allocate(end - next);
    while (decoder.decode(bytes, text, true).isError()) {
      if (encodingIsKnown) {
        throw wrongEncoding();
      }
      notes.accept(
          "Text that is not UTF-8 was read as Windows-1252. If names look wrong, pass --encoding.");
      text.put(new String(new byte[] {bytes.get()}, CODE_PAGE));
    }
    return text.flip().toString();
  }

  private BadInputException wrongEncoding() {
    return faultAt(
        linesRead + 1,
        "",
        "the text from here on does not fit its encoding. The file is damaged, or needs another"
            + " --encoding.");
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
      throw wrongEncoding();
    }
  }

  @Override
  public void close() throws IOException {
    stream.close();
  }
}
