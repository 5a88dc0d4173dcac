package sparksvi.internal.python;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import sparksvi.internal.frontend.Waves;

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

  /** Writes a Vector column of this width, whose partitions keep to {@link #wavesOf}. */
  public static void writeRows(Dataset<Row> vectors, int width, String file) throws IOException {
    JavaRDD<byte[]> rows = vectors.javaRDD().map(row -> bytes(row.<Vector>getAs(0).toArray()));
    try (OutputStream out = open(file)) {
      for (Iterator<byte[]> each = wavesOf(vectors.sparkSession(), width).collect(rows);
          each.hasNext(); ) {
        out.write(each.next());
      }
    }
  }

  /** Plans the collecting of rows of this width. Each is an array, with a header of its own. */
  public static Waves wavesOf(SparkSession spark, int width) {
    return Waves.of(spark.sparkContext(), Double.BYTES * (width + 2L));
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
