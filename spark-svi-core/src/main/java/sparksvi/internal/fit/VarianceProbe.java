package sparksvi.internal.fit;

import java.util.Arrays;
import sparksvi.internal.engine.GlobalDraws;
import sparksvi.internal.engine.GlobalGradients;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.engine.GradientPass;
import sparksvi.internal.engine.GradientPass.GradientRequest;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.Site;
import sparksvi.internal.pass.Pass;

/**
 * Takes the full-batch gradient again and again at one posterior, to measure its variance.
 *
 * @param runner over rows whose latents were inferred once, and are held still
 */
@SuppressWarnings("ArrayRecordComponent")
public record VarianceProbe(BlockModel model, LatentState[] globals, Pass.Runner runner) {
  /** Returns the variance for each parameter of each global latent, in ascending order. */
  public double[] variances(FitMethod method, int repeats) {
    GlobalPosterior posterior = new GlobalPosterior(model, method, globals);
    double[] means = new double[(int) LatentMatrix.parameterCount(model, 0)];
    double[] squares = new double[means.length];
    for (int repeat = 1; repeat <= repeats; repeat++) {
      GradientRequest request =
          new GradientRequest(GradientPass.Purpose.PROBE, repeat, 0, 1, -1, false, 0);
      GlobalDraws draws = posterior.draw(repeat, Site.UNWANTED);
      GlobalGradients sums = runner.run(new GradientPass(model, method, request), draws).payload();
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
}
