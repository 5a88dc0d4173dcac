package sparksvi.benchmarks;

import static org.apache.spark.sql.functions.avg;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.util.Collections;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;
import sparksvi.ml.BetaGammaFactorizationModel;
import sparksvi.ml.SparseGammaDEFModel;

/**
 * Times a saved model's {@code transform}, and scores what it infers. It also runs on the jar of
 * the last release, so it calls only what that has.
 *
 * <p>Arguments: def or beta-gamma, the saved model, and the input. It prints one JSON object.
 */
public final class TransformRate {
  /** Fewer are copied until they are this many, so that starting the job counts for little. */
  private static final int ROWS = 4096;

  /** So many passes warm the JIT, which still compiles in the fourth, and as many are timed. */
  private static final int PASSES = 5;

  private TransformRate() {}

  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().appName("Transform rate").getOrCreate();
    Transformer model =
        args[0].equals("def")
            ? SparseGammaDEFModel.load(args[1])
            : BetaGammaFactorizationModel.load(args[1]);
    try (InputMatrix input = new MatrixReader(spark).read(args[2])) {
      Dataset<Row> rows = spread(input.dataFrame().limit(2 * ROWS));
      ParamMap withElbo = new ParamMap().put(model.getParam("elboCol"), "elbo");
      double elbo = model.transform(rows, withElbo).agg(avg("elbo")).first().getDouble(0);
      System.out.println(
          JsonNodeFactory.instance
              .objectNode()
              .put("rowsPerSecond", rowsPerSecond(model, rows))
              .put("localElbo", elbo));
    }
    spark.stop();
  }

  /** Spreads rows over the cores and caches them. */
  static Dataset<Row> spread(Dataset<Row> rows) {
    Dataset<Row> cached =
        rows.repartition(rows.sparkSession().sparkContext().defaultParallelism()).cache();
    cached.count();
    return cached;
  }

  /** Takes the median of the passes that follow the warm-up. */
  private static double rowsPerSecond(Transformer model, Dataset<Row> rows) {
    int times = (int) Math.max(1, ROWS / rows.count());
    Dataset<Row> copies =
        spread(Collections.nCopies(times, rows).stream().reduce(Dataset::union).orElseThrow());
    double[] seconds = new double[2 * PASSES];
    for (int pass = 0; pass < seconds.length; pass++) {
      long started = System.nanoTime();
      model.transform(copies).write().format("noop").mode("overwrite").save();
      seconds[pass] = (System.nanoTime() - started) / 1e9;
    }
    return copies.count() / StatUtils.percentile(seconds, PASSES, PASSES, 50);
  }
}
