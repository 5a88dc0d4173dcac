package sparksvi.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.engine.GradientPass;
import sparksvi.internal.engine.GradientPass.GradientRequest;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.Site;
import sparksvi.internal.pass.NoPayload;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Sums;

/**
 * A state of the globals that a fit may end with, and rows that have latents for it. Measuring
 * changes neither.
 *
 * @param passes how many estimates the final ELBO is the median of
 * @param ofAllRows estimates all the rows' part of the ELBO from a pass's sums
 * @param locals hands over every row's latents, which the caller must release
 * @param release frees what was cached for the measuring
 */
record FinalMeasure(
    BlockModel model,
    FitMethod method,
    GlobalPosterior fitted,
    Pass.Runner runner,
    int passes,
    ToDoubleFunction<Sums<?>> ofAllRows,
    Supplier<Rows.RowStates> locals,
    Runnable release)
    implements AutoCloseable {

  double elbo() {
    return estimates(passes)[passes / 2];
  }

  /** Returns so many independent estimates of the ELBO, in rising order. */
  double[] estimates(int count) {
    FitMethod plain = method.with(method.estimator().plain());
    GlobalPosterior globals =
        plain.equals(method) ? fitted : new GlobalPosterior(model, plain, fitted.states());
    double[] estimates = new double[count];
    for (int pass = 0; pass < count; pass++) {
      long clock = -1L - pass;
      GradientPass measuring =
          new GradientPass(model, plain, GradientRequest.measure(clock, Integer.MAX_VALUE));
      Sums<?> sums = runner.run(measuring, globals.draw(clock, Site.UNWANTED));
      estimates[pass] = ofAllRows.applyAsDouble(sums);
    }
    double globalTerms = globals.exactTerms();
    return Arrays.stream(estimates).map(ofRows -> ofRows + globalTerms).sorted().toArray();
  }

  FactorUse use(List<Integer> emptyColumns) {
    ActivityPass activity = new ActivityPass(model.locals(), method);
    return activity.use(runner.run(activity, NoPayload.NOTHING), emptyColumns);
  }

  @Override
  public void close() {
    release.run();
  }
}
