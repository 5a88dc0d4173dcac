package sparksvi.internal.io.array;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.LongStream;
import sparksvi.internal.Messages;
import sparksvi.internal.data.Schema;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.Regrouping;
import sparksvi.internal.io.rows.RowParser;
import sparksvi.internal.io.rows.Scan;
import sparksvi.internal.io.rows.SplitChain;

/**
 * What {@code scipy.sparse.save_npz} writes, and dense arrays from {@code numpy.save} or {@code
 * savez}.
 */
public final class NumpyFormat {
  private NumpyFormat() {}

  public static boolean hasMagic(String start) {
    return start.startsWith(NumpyFile.MAGIC);
  }

  public static ParsedMatrix read(ReadContext source, InputFile file) throws IOException {
    try (NumpyFile arrays = new NumpyFile(file, source.hadoop)) {
      if (!arrays.arrays().containsAll(List.of("format", "shape"))) {
        return dense(source, file, arrays).read(source, arrays);
      }
      if (source.options.layer != null) {
        throw file.fault("it holds one sparse matrix, so --layer does not apply. Leave it out.");
      }
      String format = arrays.names("format", 0, 1).get(0);
      if (!format.matches("csr|csc|coo") || !Arrays.equals(arrays.shape("shape"), new long[] {2})) {
        throw file.fault(
            "it holds a sparse array in the form %s. Save a matrix of two dimensions, after .tocsr()."
                .formatted(Messages.quote(format)));
      }
      DoubleSupplier shape = arrays.numbers("shape", 0);
      long rows = (long) shape.getAsDouble();
      long columns = (long) shape.getAsDouble();
      ArrayLayout layout =
          new ArrayLayout(file, "", false, format.equals("csc"), rows, columns, null, null);
      return format.equals("coo")
          ? readCoordinates(source, layout, arrays)
          : layout.read(source, arrays);
    }
  }

  private static ArrayLayout dense(ReadContext source, InputFile file, NumpyFile arrays) {
    List<String> names = arrays.arrays();
    String name =
        source.options.layer == null && names.size() == 1 ? names.get(0) : source.options.layer;
    if (name == null || !names.contains(name)) {
      throw file.fault(
          "it is no sparse matrix of SciPy's. Pass --layer with one of its arrays: "
              + Messages.list(names)
              + ".");
    }
    long[] shape = arrays.shape(name);
    if (shape.length != 2) {
      throw file.fault(
          "%s has the shape %s. Reshape it to two dimensions, with a row for each item."
              .formatted(name, Arrays.toString(shape)));
    }
    return new ArrayLayout(
        file, name, true, arrays.isByColumn(name), shape[0], shape[1], null, null);
  }

  private static ParsedMatrix readCoordinates(
      ReadContext source, ArrayLayout layout, ArrayFile arrays) {
    InputFile file = layout.file();
    long entries = layout.length(arrays, "data");
    if (layout.length(arrays, "row") != entries || layout.length(arrays, "col") != entries) {
      throw file.fault("its arrays row, col and data differ in length. It is damaged.");
    }
    int rows = Limits.rows(layout.rows(), entries, file.toString());
    int columns = Limits.columns(layout.columns(), file.toString());
    if (rows == 0) {
      throw file.fault(Limits.NO_ROWS);
    }
    RowParser.Factory<SplitChain> parts =
        chain -> coordinates(layout, chain.closing(new NumpyFile(file, chain.hadoop)), entries);
    Scan scan = Regrouping.addUpParts(source, file, Schema.of(rows, List.of()), parts);
    return new ParsedMatrix(scan, Schema.of(columns, List.of()));
  }

  /** Makes a part of a row of each entry. */
  private static RowParser coordinates(ArrayLayout layout, ArrayFile arrays, long entries) {
    InputFile file = layout.file();
    DoubleSupplier rows = arrays.numbers("row", 0);
    DoubleSupplier columns = arrays.numbers("col", 0);
    DoubleSupplier values = arrays.numbers("data", 0);
    return RowParser.each(
        LongStream.range(0, entries).iterator(),
        (entry, out) -> {
          double row = rows.getAsDouble();
          double column = columns.getAsDouble();
          double value = values.getAsDouble();
          boolean isInside =
              row >= 0 && row < layout.rows() && column >= 0 && column < layout.columns();
          if (!isInside || !out.add((int) column, value)) {
            throw file.fault(
                "it has %s in row %s, column %s, which does not fit a matrix of %d by %d. It is damaged."
                    .formatted(
                        Messages.number(value),
                        Messages.number(row + 1),
                        Messages.number(column + 1),
                        layout.rows(),
                        layout.columns()));
          }
          out.endKeyedRow(null, (int) row);
        });
  }
}
