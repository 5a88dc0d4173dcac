package sparksvi.internal.spark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import sparksvi.LocalSpark;
import sparksvi.internal.data.Domain;
import sparksvi.internal.data.RowCheck;
import sparksvi.internal.data.Schema;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.fit.BatchPlan;
import sparksvi.internal.fs.LazySpark;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.models.def.DefModel;
import sparksvi.internal.models.def.DefSettings;
import sparksvi.internal.pass.Payload;
import sparksvi.math.RandomStream;
import sparksvi.ml.BetaGammaFactorization;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.SviEstimator;
import sparksvi.ml.SviModel;

/** Small data, and short fits of it. */
final class Fits {
  static final int TOPICS = 4;

  /**
   * What {@link #def} fits to 40 columns, for tests that drive the loop or the runner themselves.
   */
  static final BlockModel MODEL =
      new DefModel(
          40, List.of(TOPICS, 2), DefSettings.priors(DefSettings.TABLE), false, PriorValues.NONE);

  static final RowCheck CHECK = RowCheck.of(Domain.COUNTS, DefSettings.TABLE, null);

  private Fits() {}

  static JavaSparkContext context() {
    return JavaSparkContext.fromSparkContext(LocalSpark.session().sparkContext());
  }

  /** Row i draws its tokens from band i mod 4 of the columns. */
  static List<Vector> counts(int rows, int columns, int tokens) {
    List<Vector> vectors = new ArrayList<>();
    int band = columns / TOPICS;
    for (int row = 0; row < rows; row++) {
      RandomStream random = RandomStream.of(1, row);
      double[] values = new double[columns];
      for (int token = 0; token < tokens; token++) {
        values[row % TOPICS * band + random.nextInt(band)]++;
      }
      vectors.add(Vectors.dense(values).toSparse());
    }
    return vectors;
  }

  static List<Vector> binary(int rows, int columns, int tokens) {
    List<Vector> vectors = counts(rows, columns, tokens);
    vectors.forEach(row -> Arrays.fill(row.toSparse().values(), 1));
    return vectors;
  }

  static SparseGammaDEF def(int steps) {
    return new SparseGammaDEF()
        .setLayers(TOPICS, 2)
        .setMaxIter(steps)
        .setTol(0)
        .setNumPartitions(2);
  }

  static BetaGammaFactorization betaGamma(int steps) {
    return new BetaGammaFactorization()
        .setK(TOPICS)
        .setMaxIter(steps)
        .setTol(0)
        .setNumPartitions(2);
  }

  static <M extends SviModel<M>> M fit(SviEstimator<?, M> estimator, List<Vector> rows) {
    return fit(estimator, context().parallelize(rows, 2));
  }

  static <M extends SviModel<M>> M fit(SviEstimator<?, M> estimator, JavaRDD<Vector> rows) {
    return estimator.fitRows(LazySpark.of(LocalSpark.session()), rows, Schema.of(-1, List.of()));
  }

  /** Deals rows out for passes of about {@link #MODEL}'s size. */
  static SparkRows dealt(TrainingRows rows, BatchPlan plan) {
    return new SparkRows(
        rows, plan, Footprint.of(MODEL, DefSettings.TABLE, rows.shape(), context().sc()));
  }

  static float[][] weights(SviModel<?> model) {
    return arrays(model.fitted().globals());
  }

  static float[][] arrays(LatentState[] states) {
    return Payload.arrays(states).toArray(float[][]::new);
  }

  /** Has the estimator run an action once, at the first point of its trace from this step on. */
  static <E extends SviEstimator<E, ?>> E at(int step, E estimator, Runnable action) {
    boolean[] done = {false};
    return estimator.setListener(
        point -> {
          if (point.iteration() >= step && !done[0]) {
            done[0] = true;
            action.run();
          }
        });
  }
}
