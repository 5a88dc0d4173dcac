package sparksvi.internal.engine;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksvi.Blocks;
import sparksvi.MonteCarlo;
import sparksvi.family.Gamma;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.family.BatchEstimator;
import sparksvi.internal.family.BatchEstimator.EstimatorKind;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.Prior;
import sparksvi.internal.kernel.SpecialFunctions;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.StepHints;
import sparksvi.internal.models.def.DefModel;
import sparksvi.internal.models.def.DefPriors;

/**
 * With one factor, Poisson factorization's ELBO has a closed form. So everything between the draws
 * and the step can be checked at once: the model, the linear stand-ins, the corrections, their
 * control variate and the exact terms, for the weights and for the locals.
 */
class WholeGradientTest {
  private static final float[][] DATA = {{3, 0, 1}, {0, 7, 2}};
  private static final Gamma WEIGHT_PRIOR = new Gamma(0.5, 0.3);
  private static final Gamma TOP_PRIOR = new Gamma(0.4, 0.2);

  /** Shapes and then means, for the three weights and then the two locals. */
  private static final float[] POINT = {0.8f, 4, 30, 1.5f, 0.5f, 2, 2, 9, 0.7f, 1.8f};

  private static final int REPEATS = 1500;

  @ParameterizedTest
  @CsvSource({
    "PATHWISE,1,false",
    "PATHWISE,3,true",
    "RSVI,1,false",
    "GREP,1,false",
    "GREP,2,true",
    "BBVI,4,false"
  })
  void theMeanGradientIsTheElbos(EstimatorKind kind, int draws, boolean paper) {
    DefPriors priors = new DefPriors(Prior.gamma(0.5, 0.3), Prior.gamma(0.4, 0.2), 1, Set.of());
    DefModel model = new DefModel(3, List.of(1), priors, false, PriorValues.NONE);
    FitMethod method =
        new FitMethod(
            BatchEstimator.of(kind, draws),
            StepHints.CAUTIOUS.auto(),
            paper,
            5,
            StepHints.CAUTIOUS);
    GlobalPosterior globals = new GlobalPosterior(model, method, new LatentState[] {state(0, 3)});
    LatentState[] locals = {state(6, 2)};
    RowBlock rows = Blocks.of(DATA);
    LocalStepper stepper = new LocalStepper(model.locals(), method);
    int[] clock = {0};

    MonteCarlo estimates =
        MonteCarlo.of(
            REPEATS,
            () -> {
              GlobalSites sites =
                  new GlobalSites(model, method, globals.draw(++clock[0], Site.UNWANTED), true);
              double[] rowElbo = new double[2];
              stepper.differentiate(rows, locals, sites.joints, clock[0], rowElbo);
              float[][] w = globals.gradient(0, sites.finish(Site.UNWANTED), 1);
              float[][] z = stepper.gradient(rows, locals, 0);
              double elbo = rowElbo[0] + rowElbo[1] + globals.exactTerms();
              return new double[] {
                w[0][0], w[0][1], w[0][2], w[1][0], w[1][1], w[1][2], z[0][0], z[0][1], z[1][0],
                z[1][1], elbo
              };
            });

    double[] logs = IntStream.range(0, POINT.length).mapToDouble(i -> Math.log(POINT[i])).toArray();
    double[] expected =
        Arrays.copyOf(MonteCarlo.gradientOf(WholeGradientTest::elbo, logs), POINT.length + 1);
    expected[POINT.length] = elbo(logs);
    estimates.assertMean(expected);
  }

  private static LatentState state(int from, int size) {
    float[][] parameters = {Tiles.allocate(size), Tiles.allocate(size)};
    System.arraycopy(POINT, from, parameters[0], 0, size);
    System.arraycopy(POINT, from + size, parameters[1], 0, size);
    return new LatentState(parameters);
  }

  private static double elbo(double[] logs) {
    double total = 0;
    for (int row = 0; row < 2; row++) {
      Gamma z = Gamma.withMean(Math.exp(logs[6 + row]), Math.exp(logs[8 + row]));
      total -= z.klDivergence(TOP_PRIOR);
      for (int column = 0; column < 3; column++) {
        Gamma w = Gamma.withMean(Math.exp(logs[column]), Math.exp(logs[3 + column]));
        double count = DATA[row][column];
        total +=
            count * (z.meanLog() + w.meanLog())
                - z.mean() * w.mean()
                - SpecialFunctions.logGamma(count + 1);
        total -= row == 0 ? w.klDivergence(WEIGHT_PRIOR) : 0;
      }
    }
    return total;
  }
}
