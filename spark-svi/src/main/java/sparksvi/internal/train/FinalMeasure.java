package sparksvi.internal.train;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import sparksvi.internal.engine.ActivityPass;
import sparksvi.internal.engine.FactorUse;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.engine.GradientPass;
import sparksvi.internal.engine.GradientPass.GradientRequest;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.Pass;
import sparksvi.internal.model.Payload.NoPayload;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.Sums;

/** Measures a finished fit on a runner's rows, which all have latents, and changes nothing. */
record FinalMeasure(
    BlockModel model, FitMethod method, GlobalPosterior fitted, Pass.Runner runner) {
  /**
   * Returns the median of so many estimates of the ELBO.
   *
   * @param ofAllRows estimates all the rows' part of it from a pass's sums
   */
  double elbo(int passes, ToDoubleFunction<Sums<?>> ofAllRows) {
    FitMethod plain = method.forMeasuring();
    GlobalPosterior globals =
        plain.equals(method) ? fitted : new GlobalPosterior(model, plain, fitted.states());
    double[] estimates = new double[passes];
    for (int pass = 0; pass < passes; pass++) {
      long clock = -1L - pass;
      GradientPass measuring =
          new GradientPass(model, plain, GradientRequest.measure(clock, Integer.MAX_VALUE));
      Sums<?> sums = runner.run(measuring, globals.draw(clock, Site.UNWANTED));
      estimates[pass] = ofAllRows.applyAsDouble(sums);
    }
    Arrays.sort(estimates);
    return estimates[passes / 2] + globals.exactTerms();
  }

  FactorUse use(List<Integer> emptyColumns) {
    ActivityPass activity = new ActivityPass(model.locals(), method);
    return activity.use(runner.run(activity, NoPayload.NOTHING), emptyColumns);
  }
}
