package sparksvi.internal.train;

import java.util.Arrays;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.engine.GlobalDraws;
import sparksvi.internal.engine.GlobalGradients;
import sparksvi.internal.engine.GlobalParameters;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.engine.GradientPass;
import sparksvi.internal.engine.GradientPass.GradientRequest;
import sparksvi.internal.engine.InferencePass;
import sparksvi.internal.estimator.BatchEstimator;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.Site;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.spark.BatchPlan;
import sparksvi.internal.spark.SparkRunner;
import sparksvi.internal.spark.TrainingRows;

/** Takes the full-batch gradient again and again at one posterior, to measure its variance. */
public final class VarianceProbe implements AutoCloseable {
  private final BlockModel model;
  private final FitMethod fitted;
  private final LatentState[] globals;
  private final InferencePass inference;

  private final SparkRunner runner;

  /** The rows' latents are inferred once, in this many steps, and then held still. */
  public VarianceProbe(
      BlockModel model,
      FitMethod fitted,
      LatentState[] globals,
      TrainingRows rows,
      int cores,
      int steps) {
    this.model = model;
    this.fitted = fitted;
    this.globals = globals;
    inference = new InferencePass(model, fitted, steps);

    BatchPlan plan = BatchPlan.choose(model, rows.shape(), cores, 0, 1);
    runner = new SparkRunner(rows, plan, model, fitted);
  }

  /** Returns the variance for each parameter of each global latent, in ascending order. */
  public double[] variances(BatchEstimator estimator, int repeats) {
    Recovery.retryAction(runner, this::inferLocals, this::inferLocals);
    FitMethod method = new FitMethod(estimator, fitted.rule(), fitted.paper(), fitted.seed());
    GlobalPosterior posterior = new GlobalPosterior(model, method, globals);
    int size =
        model.globals().stream()
            .mapToInt(latent -> latent.size() * latent.support().parameterCount())
            .sum();
    double[] means = new double[size];
    double[] squares = new double[size];
    for (int repeat = 1; repeat <= repeats; repeat++) {
      GradientRequest request =
          new GradientRequest(GradientPass.Purpose.PROBE, repeat, 0, 1, -1, false, 0);
      GradientPass pass = new GradientPass(model, method, request);
      GlobalDraws draws = posterior.draw(repeat, Site.UNWANTED);
      GlobalGradients sums =
          Recovery.retry(runner, () -> runner.run(pass, draws), this::inferLocals).payload();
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
  }

  private void inferLocals() {
    runner.run(inference, new GlobalParameters(globals));
  }
}
