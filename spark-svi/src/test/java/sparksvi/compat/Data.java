package sparksvi.compat;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** Small matrices with three groups of rows, which are the same in every JVM. */
enum Data {
  /** So few entries that the DEF takes its sparse product, and a minibatch misses columns. */
  SPARSE(150, 0.04, 3),
  /** Counts so large that the DEF's warm start tempers its likelihood. */
  DENSE(21, 1, 60),
  BINARY(21, 0.8, 1),
  GREY(21, 0.8, 255);

  /** More than one block holds. */
  static final int ROWS = 300;

  private static final int GROUPS = 3;

  private final int columns;
  private final double density;
  private final int largest;

  Data(int columns, double density, int largest) {
    this.columns = columns;
    this.density = density;
    this.largest = largest;
  }

  String[] words() {
    return IntStream.range(0, columns).mapToObj(column -> "wörd" + column).toArray(String[]::new);
  }

  Dataset<Row> training(SparkSession spark, boolean withGaps) {
    return frame(spark, rows(ROWS, 1, withGaps));
  }

  Dataset<Row> fresh(SparkSession spark, boolean withGaps) {
    return frame(spark, rows(20, 2, withGaps));
  }

  /** Writes a table with a header and row names. */
  Path writeCsv(Path file, int count, boolean withGaps) throws IOException {
    List<String> lines = new ArrayList<>(List.of("name," + String.join(",", words())));
    for (double[] row : rows(count, 1, withGaps)) {
      lines.add(
          Arrays.stream(row)
              .mapToObj(value -> Double.isNaN(value) ? "NA" : Integer.toString((int) value))
              .collect(joining(",", "row" + lines.size() + ",", "")));
    }
    return Files.write(file, lines);
  }

  private double[][] rows(int count, long seed, boolean withGaps) {
    Random random = new Random(seed);
    double[][] rows = new double[count][columns];
    for (int row = 0; row < count; row++) {
      for (int column = 0; column < columns; column++) {
        double chance = row % GROUPS == column % GROUPS ? density : density / 4;
        if (random.nextDouble() < chance) {
          rows[row][column] = 1 + random.nextInt(largest);
        }
        if (withGaps && random.nextInt(50) == 0) {
          rows[row][column] = Double.NaN;
        }
      }
    }
    return rows;
  }

  private static Dataset<Row> frame(SparkSession spark, double[][] rows) {
    return spark.createDataFrame(
        Arrays.stream(rows).map(row -> RowFactory.create(Vectors.dense(row).compressed())).toList(),
        new StructType().add("features", SQLDataTypes.VectorType()));
  }
}
