package sparksvi.train;

import java.util.Arrays;
import org.apache.spark.rdd.RDD;
import sparksvi.gradient.batch.BatchEstimator;
import sparksvi.model.BlockModel;
import sparksvi.model.LatentState;
import sparksvi.model.Site;
import sparksvi.model.Sums;
import sparksvi.step.GlobalPosterior;
import sparksvi.step.GradientPass;
import sparksvi.step.GradientPass.Order;
import sparksvi.step.InferencePass;
import sparksvi.step.Method;

/** Takes the full-batch gradient again and again at one posterior, to measure its variance. */
public final class VarianceProbe implements AutoCloseable {
  private final BlockModel model;
  private final Method fitted;
  private final LatentState[] globals;
  private final InferencePass inference;
  private final Packing packing;
  private final SparkRunner runner;

  /** The rows' latents are inferred once, in this many steps, and then held still. */
  public VarianceProbe(
      BlockModel model, Method fitted, LatentState[] globals, Census census, int steps) {
    this.model = model;
    this.fitted = fitted;
    this.globals = globals;
    inference = new InferencePass(model, fitted, steps);
    int cores = census.chunks().context().defaultParallelism();
    Plan plan = Plan.choose(model, census.shape(), cores, 0, 1);
    packing = new Packing(census, plan);
    RDD<Shard> packed = packing.shards().rdd();
    int results =
        Aggregation.results(plan.partitions(), Footprint.resultBytes(model, fitted), packed.conf());
    runner = new SparkRunner(packed, packed, results, this::inferLocals);
  }

  /** Returns the variance for each parameter of each global latent, in ascending order. */
  public double[] variances(BatchEstimator estimator, int repeats) {
    inferLocals();
    Method method = new Method(estimator, fitted.rule(), fitted.paper(), fitted.seed());
    GlobalPosterior posterior = new GlobalPosterior(model, method, globals);
    int size =
        model.globals().stream()
            .mapToInt(latent -> latent.size() * latent.support().parameterCount())
            .sum();
    double[] means = new double[size];
    double[] squares = new double[size];
    for (int repeat = 1; repeat <= repeats; repeat++) {
      Order order = new Order(GradientPass.Purpose.PROBE, repeat, 0, 1, -1, false, 0);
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
