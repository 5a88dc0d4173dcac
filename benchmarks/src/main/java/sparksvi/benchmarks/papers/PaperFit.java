package sparksvi.benchmarks.papers;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.engine.GlobalGradients;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.engine.GradientPass;
import sparksvi.internal.engine.GradientPass.GradientRequest;
import sparksvi.internal.engine.GradientPass.Purpose;
import sparksvi.internal.family.BatchEstimator;
import sparksvi.internal.family.BatchEstimator.EstimatorKind;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.Prior;
import sparksvi.internal.family.Prior.GammaPrior;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.FitOptions;
import sparksvi.internal.model.Pace;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.model.Site;
import sparksvi.internal.models.betagamma.BetaGammaModel;
import sparksvi.internal.models.def.DefModel;
import sparksvi.internal.models.def.DefPriors;
import sparksvi.internal.models.poisson.PoissonProduct;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.Sums;

/**
 * A full-batch fit by the papers' recipe. It takes the library's own step, on the calling thread.
 */
final class PaperFit {
  private static final int ELBO_DRAWS = 3;
  private static final GammaPrior WEIGHT_PRIOR = Prior.gamma(0.1, 0.3);

  final BlockModel model;
  final FitMethod method;

  /** The rows with their latents, which each step replaces. */
  final Block[] blocks;

  private final GlobalPosterior globals;
  private final int rowCount;
  private int steps;

  PaperFit(BlockModel model, Rows rows, EstimatorKind kind, double eta, long seed) {
    this.model = model;
    BatchEstimator estimator = BatchEstimator.of(kind, kind.defaultDraws(true));
    DataShape data = new DataShape(rows.size(), rows.columns(), 0, 0, 0);
    method = model.recipe(data, new FitOptions(estimator, eta, true, false, seed, "kept")).method();
    blocks = rows.blocks();
    rowCount = rows.size();

    globals = new GlobalPosterior(model, method, GlobalPosterior.start(model, method), 1);
    // Any pass starts the rows' latents.
    elbo(1);
  }

  /** The papers' sparse gamma DEF. */
  static DefModel def(Rows rows) {
    return new DefModel(
        rows.columns(),
        List.of(100, 40, 15),
        new DefPriors(WEIGHT_PRIOR, Prior.gamma(0.1, 0.1), 0.1, Set.of()),
        PoissonProduct.prefersDense(rows.density()),
        PriorValues.NONE);
  }

  /** The G-REP paper's beta-gamma factorization. */
  static BetaGammaModel betaGamma(Rows rows) {
    return new BetaGammaModel(rows.columns(), 100, WEIGHT_PRIOR, Prior.beta(1, 1), false);
  }

  void step() {
    steps++;
    GradientRequest request = new GradientRequest(Purpose.LEARN, steps, 0, 1, -1, false, 1);
    Sums<GlobalGradients> sums =
        new GradientPass(model, method, request)
            .runOver(blocks, globals.draw(steps, Site.UNWANTED));
    globals.step(sums.payload(), 1, steps, (float) method.rule().rate(steps), Pace.STEADY);
  }

  void stepTo(int lastStep) {
    while (steps < lastStep) {
      step();
    }
  }

  int steps() {
    return steps;
  }

  LatentState[] weights() {
    return globals.states();
  }

  /** A fit that has diverged scores below any other. */
  double elboPerRow() {
    double elbo = elbo(ELBO_DRAWS) / rowCount;
    return Double.isFinite(elbo) ? elbo : Double.NEGATIVE_INFINITY;
  }

  /** Returns the median of some estimates, since the DEF's have a heavy tail. */
  private double elbo(int draws) {
    FitMethod plain = method.with(method.estimator().plain());
    GlobalPosterior drawer = new GlobalPosterior(model, plain, weights(), 1);
    double[] estimates =
        IntStream.range(-draws, 0)
            .mapToDouble(
                clock -> {
                  GradientPass pass =
                      new GradientPass(model, plain, GradientRequest.measure(clock, 1));
                  return pass.runOver(blocks, drawer.draw(clock, Site.UNWANTED)).elbo();
                })
            .sorted()
            .toArray();
    return estimates[draws / 2] + drawer.exactTerms();
  }
}
