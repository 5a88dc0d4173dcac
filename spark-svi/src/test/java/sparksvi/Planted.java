package sparksvi;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import sparksvi.math.RandomStream;

/** Small data sets with known factors. Factor k owns the k-th run of ten columns. */
public final class Planted {
  public static final int COLUMNS_PER_FACTOR = 10;

  private Planted() {}

  /** Each row has about 60 tokens, from two of the factors. */
  public static List<Vector> counts(int rows, int factors, long seed) {
    RandomStream random = RandomStream.of(seed);
    List<Vector> data = new ArrayList<>();
    for (int row = 0; row < rows; row++) {
      double[] counts = new double[factors * COLUMNS_PER_FACTOR];
      int[] chosen = {random.nextInt(factors), random.nextInt(factors)};
      double mix = random.nextDouble();
      for (int token = random.nextInt(40, 80); token > 0; token--) {
        counts[
            chosen[random.nextDouble() < mix ? 0 : 1] * COLUMNS_PER_FACTOR
                + random.nextInt(COLUMNS_PER_FACTOR)]++;
      }
      data.add(Vectors.dense(counts).compressed());
    }
    return data;
  }

  /**
   * Eighteen factors, in six groups of three, in three areas of two groups. Row i has a hundred
   * tokens, nearly all from area i mod 3, and most of them from one of its groups.
   */
  public static List<Vector> hierarchy(int rows, long seed) {
    RandomStream random = RandomStream.of(seed);
    List<Vector> data = new ArrayList<>();
    for (int row = 0; row < rows; row++) {
      double[] groups = new double[6];
      for (int group = 0; group < groups.length; group++) {
        groups[group] = Math.pow(random.nextExponential(), 2) * (group / 2 == row % 3 ? 1 : 0.02);
      }
      double[] cumulative = new double[18];
      Arrays.setAll(cumulative, factor -> groups[factor / 3] * random.nextExponential());
      Arrays.parallelPrefix(cumulative, Double::sum);
      double[] counts = new double[cumulative.length * COLUMNS_PER_FACTOR];
      for (int token = 0; token < 100; token++) {
        int factor = -1 - Arrays.binarySearch(cumulative, random.nextDouble() * cumulative[17]);
        counts[factor * COLUMNS_PER_FACTOR + random.nextInt(COLUMNS_PER_FACTOR)]++;
      }
      data.add(Vectors.dense(counts).compressed());
    }
    return data;
  }

  /** Each factor is on or off in a row, and a twentieth of the bits are flipped. */
  public static List<Vector> bits(int rows, int factors, long seed) {
    RandomStream random = RandomStream.of(seed);
    List<Vector> data = new ArrayList<>();
    for (int row = 0; row < rows; row++) {
      int[] on = random.ints(factors, 0, 2).toArray();
      double[] bits = new double[factors * COLUMNS_PER_FACTOR];
      Arrays.setAll(
          bits, column -> on[column / COLUMNS_PER_FACTOR] ^ (random.nextDouble() < 0.05 ? 1 : 0));
      data.add(Vectors.dense(bits).compressed());
    }
    return data;
  }

  /** Has the columns id and features. */
  public static Dataset<Row> frame(List<Vector> vectors) {
    List<Row> rows =
        IntStream.range(0, vectors.size())
            .mapToObj(id -> RowFactory.create(id, vectors.get(id)))
            .toList();
    StructType schema =
        new StructType()
            .add("id", DataTypes.IntegerType)
            .add("features", SQLDataTypes.VectorType());
    return LocalSpark.session().createDataFrame(rows, schema);
  }
}
