package sparksvi.internal.io.image;

import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.data.Schema;
import sparksvi.internal.io.file.ByteRange;
import sparksvi.internal.io.file.Compression;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowParser;
import sparksvi.internal.io.rows.Scan;
import sparksvi.internal.io.rows.SplitChain;

/**
 * IDX: two zero bytes, a type, a number of dimensions, a 32-bit size for each, then the values, all
 * big-endian. The first dimension counts rows, and the others are flattened into columns.
 */
public final class IdxFormat {
  private static final int UNSIGNED_BYTE = 0x08;
  private static final int BYTE = 0x09;
  private static final int SHORT = 0x0b;
  private static final int INT = 0x0c;
  private static final int FLOAT = 0x0d;
  private static final int DOUBLE = 0x0e;

  private IdxFormat() {}

  public static boolean hasMagic(String start) {
    return start.matches("(?s)\\x00\\x00[\\x08\\x09\\x0b-\\x0e][\\x01-\\x08].*");
  }

  public static ParsedMatrix read(ReadContext source, List<InputFile> files) throws IOException {
    Header first = Header.of(files.get(0), source.hadoop);
    List<ByteRange> splits = new ArrayList<>();
    for (InputFile file : files) {
      Header header = Header.of(file, source.hadoop);
      if (header.columns() != first.columns()) {
        throw file.fault(
            "its rows have %s, but those of %s have %d. Name one file, or use a glob."
                .formatted(
                    Messages.count(header.columns(), "value"), files.get(0), first.columns()));
      }
      boolean plain = file.compression(source.hadoop) == Compression.NONE;
      splits.addAll(
          plain ? ByteRange.cut(file, source.options.splitBytes) : List.of(ByteRange.whole(file)));
    }
    Scan scan = source.parse(splits, source.options.rowsToParse(), IdxParser::new);
    return new ParsedMatrix(scan, first.schema);
  }

  private record Header(int type, int bytes, long rows, Schema schema) {
    static Header of(InputFile file, Configuration hadoop) throws IOException {
      if (!hasMagic(file.magic(hadoop))) {
        throw file.fault("it does not start as an IDX file does.");
      }
      Header header;
      try (DataInputStream in = new DataInputStream(file.open(hadoop))) {
        header = read(in, file);
      } catch (EOFException | Compression.DamageException e) {
        throw file.fault("the file is truncated or damaged within its header.");
      }
      if ((double) header.rows * header.rowBytes() + header.bytes > file.mostBytes(hadoop)) {
        throw file.fault(
            "the header claims %s of %s, more than the file can hold. It is truncated or damaged."
                .formatted(
                    Messages.count(header.rows, "row"), Messages.count(header.columns(), "value")));
      }
      Limits.expandedRows(file, header.rows);
      return header;
    }

    private static Header read(DataInputStream in, InputFile file) throws IOException {
      int magic = in.readInt();
      int dimensions = magic & 0xff;
      long rows = Integer.toUnsignedLong(in.readInt());
      int columns = 1;
      long last = 1;
      for (int i = 1; i < dimensions; i++) {
        last = Integer.toUnsignedLong(in.readInt());
        columns = Limits.columns(columns * last, file.toString());
      }
      Schema flat = Schema.of(columns, List.of());
      Schema schema = dimensions == 3 ? flat.withImage(columns / (int) last, (int) last) : flat;
      return new Header(magic >> 8, 4 + 4 * dimensions, rows, schema);
    }

    int columns() {
      return schema.size();
    }

    int rowBytes() {
      return columns()
          * switch (type) {
            case SHORT -> 2;
            case INT, FLOAT -> 4;
            case DOUBLE -> 8;
            default -> 1;
          };
    }

    /** Returns how many rows begin before a byte of the file. */
    long rowsBefore(long offset) {
      return offset <= bytes ? 0 : Math.min(rows, (offset - bytes - 1) / rowBytes() + 1);
    }
  }

  private static final class IdxParser implements RowParser {
    private final ByteRange split;
    private final Header header;
    private final InputStream in;
    private final long endRow;
    private long row;

    IdxParser(SplitChain chain) throws IOException {
      split = chain.split();
      header = Header.of(split.file, chain.hadoop);
      row = header.rowsBefore(split.start);
      endRow = header.rowsBefore(split.end);
      if (split.start == 0) {
        in = chain.closing(split.file.open(chain.hadoop));
        in.skipNBytes(header.bytes);
      } else {
        in = chain.closing(split.file.openAt(chain.hadoop, header.bytes + row * header.rowBytes()));
      }
    }

    @Override
    public boolean parseRow(RowBuilder out) throws IOException {
      byte[] bytes;
      try {
        if (row == endRow) {
          if (split.end == Long.MAX_VALUE && in.read() >= 0) {
            throw split.file.fault(
                "it goes on past the " + Messages.count(row, "row") + " that its header claims.");
          }
          return false;
        }
        bytes = in.readNBytes(header.rowBytes());
      } catch (Compression.DamageException e) {
        throw fault("", e.getMessage());
      }
      if (bytes.length < header.rowBytes()) {
        throw fault("", "the file ends here, but its header claims " + header.rows + " rows.");
      }
      ByteBuffer values = ByteBuffer.wrap(bytes);
      for (int column = 0; column < header.columns(); column++) {
        double value = header.type == UNSIGNED_BYTE ? bytes[column] & 0xff : next(values);
        if (value != 0 && !out.add(column, value)) {
          throw fault(", column " + (column + 1), out.objection(Messages.number(value), value));
        }
      }
      out.endRow(null);
      row++;
      return true;
    }

    private double next(ByteBuffer values) {
      return switch (header.type) {
        case BYTE -> values.get();
        case SHORT -> values.getShort();
        case INT -> values.getInt();
        case FLOAT -> values.getFloat();
        default -> values.getDouble();
      };
    }

    private BadInputException fault(String part, String problem) {
      return new BadInputException(split.file + ", row " + (row + 1) + part + ": " + problem);
    }
  }
}
