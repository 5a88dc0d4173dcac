package sparksvi.internal.python;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Writes numbers for NumPy to read: little-endian doubles, row after row. */
public final class NumberFiles {
  private NumberFiles() {}

  public static void writeMatrix(Matrix matrix, String file) throws IOException {
    try (OutputStream out = open(file)) {
      for (int row = 0; row < matrix.numRows(); row++) {
        int fixed = row;
        double[] values = new double[matrix.numCols()];
        Arrays.setAll(values, column -> matrix.apply(fixed, column));
        out.write(bytes(values));
      }
    }
  }

  /** Collects a frame of doubles, with NaN for a null. */
  public static void writeFrame(Dataset<Row> frame, String file) throws IOException {
    writeRows(frame.javaRDD().map(NumberFiles::numbers).collect(), file);
  }

  private static double[] numbers(Row row) {
    double[] values = new double[row.size()];
    Arrays.setAll(values, column -> row.isNullAt(column) ? Double.NaN : row.getDouble(column));
    return values;
  }

  static void writeRows(List<double[]> rows, String file) throws IOException {
    try (OutputStream out = open(file)) {
      for (double[] row : rows) {
        out.write(bytes(row));
      }
    }
  }

  private static byte[] bytes(double[] values) {
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * values.length);
    bytes.order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer().put(values);
    return bytes.array();
  }

  private static OutputStream open(String file) throws IOException {
    return new BufferedOutputStream(Files.newOutputStream(Path.of(file)), 1 << 16);
  }
}
