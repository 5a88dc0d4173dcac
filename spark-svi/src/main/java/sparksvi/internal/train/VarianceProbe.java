package sparksvi.internal.train;

import java.util.Arrays;
import org.apache.spark.rdd.RDD;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.engine.GradientPass;
import sparksvi.internal.engine.GradientPass.GradientRequest;
import sparksvi.internal.engine.InferencePass;
import sparksvi.internal.estimator.BatchEstimator;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.Sums;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.spark.Aggregation;
import sparksvi.internal.spark.BatchPlan;
import sparksvi.internal.spark.Footprint;
import sparksvi.internal.spark.Packing;
import sparksvi.internal.spark.Shard;
import sparksvi.internal.spark.SparkRunner;
import sparksvi.internal.spark.TrainingRows;

/** Takes the full-batch gradient again and again at one posterior, to measure its variance. */
public final class VarianceProbe implements AutoCloseable {
  private final BlockModel model;
  private final FitMethod fitted;
  private final LatentState[] globals;
  private final InferencePass inference;
  private final Packing packing;
  private final SparkRunner runner;

  /** The rows' latents are inferred once, in this many steps, and then held still. */
  public VarianceProbe(
      BlockModel model, FitMethod fitted, LatentState[] globals, TrainingRows census, int steps) {
    this.model = model;
    this.fitted = fitted;
    this.globals = globals;
    inference = new InferencePass(model, fitted, steps);
    int cores = census.chunks().context().defaultParallelism();
    BatchPlan plan = BatchPlan.choose(model, census.shape(), cores, 0, 1);
    packing = new Packing(census, plan);
    RDD<Shard> packed = packing.shards().rdd();
    int results =
        Aggregation.results(plan.partitions(), Footprint.resultBytes(model, fitted), packed.conf());
    runner = new SparkRunner(packed, packed, results, this::inferLocals);
  }

  /** Returns the variance for each parameter of each global latent, in ascending order. */
  public double[] variances(BatchEstimator estimator, int repeats) {
    inferLocals();
    FitMethod method = new FitMethod(estimator, fitted.rule(), fitted.paper(), fitted.seed());
    GlobalPosterior posterior = new GlobalPosterior(model, method, globals);
    int size =
        model.globals().stream()
            .mapToInt(latent -> latent.size() * latent.support().parameterCount())
            .sum();
    double[] means = new double[size];
    double[] squares = new double[size];
    for (int repeat = 1; repeat <= repeats; repeat++) {
      GradientRequest order =
          new GradientRequest(GradientPass.Purpose.PROBE, repeat, 0, 1, -1, false, 0);
      Sums sums =
          runner.run(new GradientPass(model, method, order), posterior.draw(repeat, Site.UNWANTED));
      int at = 0;
      for (int global = 0; global < globals.length; global++) {
        for (float[] gradient : posterior.gradient(global, sums, 1)) {
          for (float value : gradient) {
            double gap = value - means[at];
            means[at] += gap / repeat;
            squares[at] += gap * (value - means[at]);
            at++;
          }
        }
      }
    }
    return Arrays.stream(squares).map(sum -> sum / (repeats - 1)).sorted().toArray();
  }

  @Override
  public void close() {
    runner.close();
    packing.close();
  }

  private void inferLocals() {
    runner.run(inference, InferencePass.message(globals));
  }
}
