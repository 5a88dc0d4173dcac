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
import java.util.function.Predicate;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.BOMInputStream;
import org.apache.commons.io.input.ReaderInputStream;
import org.apache.commons.lang3.ObjectUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.util.LineReader;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;

/**
 * The lines of a split: the one place where text is unpacked and decoded. A line ends at LF, CRLF
 * or CR.
 */
public final class Lines implements Closeable {
  private static final ByteOrderMark[] MARKS = {
    ByteOrderMark.UTF_8, UTF_16LE, UTF_16BE, UTF_32LE, UTF_32BE
  };
  private static final String DOS_END_OF_FILE = "\u001a";

  private final ByteRange split;
  private final Configuration hadoop;
  private final Charset charset;
  private final Charset charsetOfLines;
  private final LineReader reader;
  private final Text bytes = new Text();
  private long offset;
  private long linesRead;

  /** Opens a split in the encoding that its file marks, or else the given one, or else UTF-8. */
  @SuppressWarnings("deprecation") // The streams' builders are newer than Spark 3.5.
  public Lines(ByteRange split, Configuration hadoop, @Nullable String encoding)
      throws IOException {
    this.split = split;
    this.hadoop = hadoop;
    BOMInputStream marked = new BOMInputStream(split.file.open(hadoop), true, MARKS);
    try {
      charset =
          Charset.forName(ObjectUtils.firstNonNull(marked.getBOMCharsetName(), encoding, "UTF-8"));
    } catch (Compression.DamageException e) {
      marked.close();
      throw split.file.fault(e.getMessage());
    }
    charsetOfLines = isSplittable() ? charset : UTF_8;
    InputStream content = marked;
    if (split.start > 0) {
      marked.close();
      offset = split.start - 1;
      content = split.file.openAt(hadoop, offset);
    } else if (!isSplittable()) {
      content = new ReaderInputStream(new InputStreamReader(marked, charset.newDecoder()), UTF_8);
    }
    reader = new LineReader(content, 1 << 14);
    if (split.start > 0) {
      offset += reader.readLine(bytes, 0);
    }
  }

  /** Whether a line break in this encoding can be found from any byte onwards. */
  public boolean isSplittable() {
    return new String(new byte[] {'\n'}, charset).equals("\n");
  }

  /** Returns the next line that begins in the split, or null. */
  public @Nullable String next() throws IOException {
    if (offset >= split.end || !advance()) {
      return null;
    }
    String line = decode();
    Limits.expandedRows(split.file, linesRead);
    Limits.expandedText(split.file, offset());
    if (line.indexOf(0) >= 0) {
      throw fault(
          "it holds zero bytes, so the file is damaged or is not text. Export it again or, if it is UTF-16 with no byte-order mark, pass --encoding UTF-16LE.");
    }
    // Files that were joined end to end have a mark at each seam.
    return StringUtils.stripStart(StringUtils.stripEnd(line, DOS_END_OF_FILE), "\ufeff");
  }

  /** Returns the next line that is not to be skipped, or null. */
  public @Nullable String nextUnless(Predicate<String> isSkipped) throws IOException {
    String line = next();
    while (line != null && isSkipped.test(line)) {
      line = next();
    }
    return line;
  }

  /** Whether a line of items is none: blank, a comment, Markdown's fence or Excel's hint. */
  public static boolean isFiller(String line) {
    return line.isBlank()
        || line.startsWith("# ")
        || line.startsWith("```")
        || line.startsWith("sep=");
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
    return offset;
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
      boolean hasMore = true;
      while (hasMore && earlier.offset < split.start) {
        hasMore = earlier.advance();
      }
      return earlier.linesRead;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private boolean advance() throws IOException {
    int length;
    try {
      length = reader.readLine(bytes, Limits.LINE_BYTES, Limits.LINE_BYTES + 1);
    } catch (Compression.DamageException e) {
      throw faultAt(linesRead + 1, "", e.getMessage());
    } catch (CharacterCodingException e) {
      throw faultAt(linesRead + 1, "", notEncoded("the text from here on"));
    }
    offset += length;
    linesRead += Integer.signum(length);
    if (length > Limits.LINE_BYTES) {
      throw fault(
          "it is %s Break it into shorter lines, or save a wide matrix as LIBSVM, Parquet or AnnData."
              .formatted(Limits.longerThan(Limits.LINE_BYTES)));
    }
    return length > 0;
  }

  private String decode() {
    // This takes a third of a decoder's memory, and marks any place that a decoder would refuse.
    String line = new String(bytes.getBytes(), 0, bytes.getLength(), charsetOfLines);
    ByteBuffer rest = ByteBuffer.wrap(bytes.getBytes(), 0, bytes.getLength());
    try {
      return line.indexOf('\ufffd') < 0
          ? line
          : charsetOfLines.newDecoder().decode(rest).toString();
    } catch (CharacterCodingException e) {
      throw fault("byte " + (rest.position() + 1), notEncoded("0x%02X".formatted(rest.get())));
    }
  }

  private String notEncoded(String what) {
    return "%s is not %s. Save the file as UTF-8, or name its encoding: --encoding windows-1252 is the usual one of Western Europe and America."
        .formatted(what, charset);
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }
}
