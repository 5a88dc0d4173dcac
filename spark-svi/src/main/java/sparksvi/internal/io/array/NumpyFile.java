package sparksvi.internal.io.array;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.Archive;
import sparksvi.internal.io.file.InputFile;

/** A {@code .npz} archive of NumPy arrays, or one {@code .npy} array under the name "array". */
final class NumpyFile implements ArrayFile {
  static final String MAGIC = "\u0093NUMPY";

  private static final String SUFFIX = ".npy";
  private static final int LONGEST_HEADER = 1 << 16;
  private static final Pattern TYPE = Pattern.compile("'descr':\\s*'([<>|=])([biufSU])(\\d{1,3})'");
  private static final Pattern SHAPE = Pattern.compile("'shape':\\s*\\(([\\dL, ]*)\\)");

  private final InputFile file;
  private final Configuration hadoop;
  private final @Nullable Archive archive;
  private final List<Closeable> opened = new ArrayList<>();

  NumpyFile(InputFile file, Configuration hadoop) throws IOException {
    this.file = file;
    this.hadoop = hadoop;
    archive = file.magic(hadoop).startsWith(MAGIC) ? null : new Archive(file, hadoop);
  }

  List<String> arrays() {
    return archive == null
        ? List.of("array")
        : archive.names().stream()
            .filter(name -> name.endsWith(SUFFIX))
            .map(name -> name.substring(0, name.length() - SUFFIX.length()))
            .toList();
  }

  /** Whether an array is stored column by column. */
  boolean isByColumn(String array) {
    return open(array).isByColumn;
  }

  @Override
  public long[] shape(String array) {
    return open(array).shape;
  }

  @Override
  public DoubleSupplier numbers(String array, long from) {
    if (from != 0) {
      throw new IllegalArgumentException("An archive is read from its start");
    }
    Elements elements = open(array);
    if (!(elements.kind + "" + elements.size).matches("b1|[iu][1248]|f[48]")) {
      throw file.fault(
          "%s holds values of the type %s%d. Convert them to int32 or float32 first."
              .formatted(array, elements.kind, elements.size));
    }
    return elements::nextNumber;
  }

  @Override
  public List<String> names(String array, long from, int count) {
    Elements elements = open(array);
    return Stream.generate(elements::nextText).skip(from).limit(count).toList();
  }

  @Override
  public void close() throws IOException {
    opened.add(archive == null ? InputStream.nullInputStream() : archive);
    IOUtils.close(opened.toArray(Closeable[]::new));
  }

  private Elements open(String array) {
    try {
      if (archive != null) {
        archive.requireRatio(BEST_RATIO);
      }
      InputStream content = archive == null ? file.open(hadoop) : archive.open(array + SUFFIX);
      opened.add(content);
      return new Elements(
          array,
          content,
          archive == null
              ? Math.min(file.mostBytes(hadoop), (double) BEST_RATIO * file.length)
              : (double) archive.size(array + SUFFIX));
    } catch (IOException | NumberFormatException e) {
      throw file.damage(e);
    }
  }

  /** An array's header, and a cursor on the elements after it. */
  private final class Elements {
    final char kind;
    final int size;
    final long[] shape;
    final boolean isByColumn;
    private final InputStream content;
    private final ByteBuffer buffer = ByteBuffer.allocate(1 << 16).limit(0);

    Elements(String array, InputStream content, double mostBytes) throws IOException {
      this.content = content;
      // The magic, a version, and the header's length in two bytes or, after version 1, in four.
      byte[] start = IOUtils.readFully(content, MAGIC.length() + 2);
      byte[] length =
          Arrays.copyOf(IOUtils.readFully(content, start[MAGIC.length()] == 1 ? 2 : 4), 4);
      int headerBytes = ByteBuffer.wrap(length).order(ByteOrder.LITTLE_ENDIAN).getInt();
      if (!new String(start, ISO_8859_1).startsWith(MAGIC)
          || headerBytes < 0
          || headerBytes > LONGEST_HEADER) {
        throw new IOException(array + " has no header");
      }
      String header = new String(IOUtils.readFully(content, headerBytes), ISO_8859_1);
      Matcher type = TYPE.matcher(header);
      Matcher dimensions = SHAPE.matcher(header);
      if (!type.find() || !dimensions.find()) {
        throw file.fault(
            "%s is damaged, or is no plain array of numbers: its header is %s. Save a sparse matrix with scipy.sparse.save_npz."
                .formatted(array, Messages.quote(header)));
      }
      buffer.order(type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
      kind = type.group(2).charAt(0);
      size = Integer.parseInt(type.group(3)) * (kind == 'U' ? 4 : 1);
      shape =
          Arrays.stream(StringUtils.split(dimensions.group(1), "L, "))
              .mapToLong(Long::parseLong)
              .toArray();
      isByColumn = header.contains("'fortran_order': True");
      if (Arrays.stream(shape).asDoubleStream().reduce(size, (a, b) -> a * b) > mostBytes) {
        throw file.fault(
            "%s claims the shape %s, more than the file can hold. It is truncated or damaged."
                .formatted(array, Arrays.toString(shape)));
      }
    }

    double nextNumber() {
      ByteBuffer bytes = next();
      if (kind == 'f') {
        return size == 4 ? bytes.getFloat() : bytes.getDouble();
      }
      long value =
          switch (size) {
            case 1 -> bytes.get();
            case 2 -> bytes.getShort();
            case 4 -> bytes.getInt();
            default -> bytes.getLong();
          };
      return value < 0 && kind == 'u' ? value + Math.scalb(1.0, 8 * size) : (double) value;
    }

    /** Reads ASCII, be it stored in one byte or in four. */
    String nextText() {
      byte[] text = new byte[size];
      next().get(text);
      return new String(text, ISO_8859_1).replace("\0", "");
    }

    private ByteBuffer next() {
      if (buffer.remaining() < size) {
        try {
          buffer.compact();
          buffer
              .limit(
                  buffer.position()
                      + content.readNBytes(buffer.array(), buffer.position(), buffer.remaining()))
              .rewind();
          if (buffer.remaining() < size) {
            throw new EOFException("an array ends early");
          }
        } catch (IOException e) {
          throw file.damage(e);
        }
      }
      return buffer;
    }
  }
}
