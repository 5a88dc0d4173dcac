package sparksvi.internal.models.def;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.PositiveFamily;
import sparksvi.internal.family.Prior;
import sparksvi.internal.family.Prior.GammaPrior;
import sparksvi.internal.family.StartingValue;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitOptions;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.LatentMatrix.Axis;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.Predictor;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.model.PrunedModel;
import sparksvi.internal.model.Recipe;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.StepHints;
import sparksvi.internal.model.StepSchedule;
import sparksvi.internal.model.Weights;
import sparksvi.internal.models.poisson.PoissonProduct;

/**
 * The sparse gamma deep exponential family (Ranganath, Tang, Charlin and Blei, "Deep Exponential
 * Families"). Layer 0 lies next to the data, and both lists of latents run up from it.
 *
 * @param dense whether rates are formed by dense products
 * @param learned the priors that a warm start chose, or none if there was no warm start
 */
public record DefModel(
    int columns, List<Integer> widths, DefPriors declared, boolean dense, PriorValues learned)
    implements BlockModel {
  /** Steps follow a warm start, which a large first step would undo. */
  private static final StepSchedule SCHEDULE = StepSchedule.auto(7, 120, StepSchedule.Damping.FULL);

  /** At the usual fraction of the papers' step size, BBVI all but stalls on this model. */
  private static final double BBVI_FRACTION = 0.25;

  /** With fewer, a warm start has nothing to go by. */
  private static final double MIN_TOKENS = 10;

  private static final double MIN_PARENT_SHAPE_SUM = 2.5;
  private static final double START_SHAPE = 0.4;

  int depth() {
    return widths.size();
  }

  @Override
  public PriorValues priors() {
    return declared.values(depth()).with(learned, declared.open());
  }

  /** The shape of the prior of the weights from the topics to the columns. */
  double topicWeightShape() {
    return priors().units(DefPriors.WEIGHT_SHAPE, 0).get(0);
  }

  DefModel withLearned(PriorValues values) {
    return new DefModel(columns, widths, declared, dense, values);
  }

  DefModel withoutIdleFactors() {
    return new DefModel(columns, IdleFactors.liveWidths(this), declared, dense, learned);
  }

  @Override
  public List<LatentMatrix> globals() {
    PriorValues values = priors();
    List<LatentMatrix> weights = new ArrayList<>();
    for (int layer = 0; layer < depth(); layer++) {
      int below = layer == 0 ? columns : widths.get(layer - 1);
      int width = widths.get(layer);
      List<StartingValue> start = PositiveFamily.start(startShape(layer), 1.0 / width, 0.5);
      Prior prior =
          DefPriors.pair(
              values.units(DefPriors.WEIGHT_SHAPE, layer),
              values.units(DefPriors.WEIGHT_RATE, layer),
              below,
              width);
      LatentMatrix latent = LatentMatrix.global("w" + layer, below, width, prior, start);
      Axis axis = layer > 0 ? Axis.OTHER : dense ? Axis.COLUMNS : Axis.COLUMNS_IN_USE;
      weights.add(latent.withMinConcentration(minShape(layer)).along(axis));
    }
    return weights;
  }

  @Override
  public List<LatentMatrix> locals() {
    List<LatentMatrix> layers = new ArrayList<>();
    for (int layer = 0; layer < depth(); layer++) {
      List<StartingValue> start = PositiveFamily.start(startShape(layer), 1, 0.1);
      LatentMatrix latent =
          LatentMatrix.local("z" + layer, widths.get(layer), localPrior(layer), start);
      layers.add(latent.withMinConcentration(minShape(layer)));
    }
    return layers;
  }

  /** Below the top layer the rate depends on the parents, so {@link ParentLayer} supplies it. */
  private Prior.UnitGammaPrior localPrior(int layer) {
    PriorValues values = priors();
    int width = widths.get(layer);
    return layer == depth() - 1
        ? DefPriors.pair(
            values.units(DefPriors.TOP_SHAPE, 0), values.units(DefPriors.TOP_RATE, 0), width, 1)
        : DefPriors.pair(values.units(DefPriors.LAYER_SHAPE, layer), List.of(0.0), width, 1);
  }

  /** The prior of each of a layer's latents, with a rate of zero below the top layer. */
  List<GammaPrior> localPriors(int layer) {
    List<GammaPrior> units = localPrior(layer).units();
    return units.size() == 1 ? Collections.nCopies(widths.get(layer), units.get(0)) : units;
  }

  /**
   * A child's prior has the term 1 / (its parents' weighted sum), whose mean is infinite unless the
   * parents' shapes sum to more than 1, and whose variance is unless they sum to more than 2.
   */
  double minShape(int layer) {
    return Math.max(
        LatentMatrix.MIN_CONCENTRATION, layer == 0 ? 0 : MIN_PARENT_SHAPE_SUM / widths.get(layer));
  }

  private double startShape(int layer) {
    return Math.max(START_SHAPE, 2 * minShape(layer));
  }

  @Override
  public LogJoint logJoint(Site[] globals, Kernels kernels) {
    return new DefLogJoint(this, globals, kernels);
  }

  /** Dense rows outweigh their latents, and take too many sweeps to be inferred in each visit. */
  @Override
  public Recipe recipe(DataShape data, FitOptions options) {
    double products = widths.get(0) * PoissonProduct.cellsPerRow(data, dense);
    for (int layer = 1; layer < depth(); layer++) {
      products += (double) widths.get(layer) * widths.get(layer - 1);
    }
    DefStart start = DefStart.of(this, data);
    int startCuts = !options.paper() && start.settles() ? 1 : 0;
    StepHints hints = new StepHints(SCHEDULE, true, startCuts, BBVI_FRACTION);
    Recipe recipe = Recipe.of(this, 3 * products, hints, options);
    if (data.total() >= MIN_TOKENS) {
      recipe = recipe.startingWith(start, 1, !dense, data, options);
    }
    return recipe.steeredBy(new DefSteering(withoutIdleFactors(), recipe.dealing().streams()));
  }

  @Override
  public Optional<Function<RowBlock, LatentState[]>> solver(Weights weights) {
    return Optional.of(new DefSolver(this, weights.states(), weights.isDraw())::start);
  }

  @Override
  public Predictor predictor(Weights weights) {
    return new DefPredictor(this, weights.states());
  }

  @Override
  public PrunedModel pruning() {
    return new PrunedModel(
        this,
        withoutIdleFactors(),
        globals -> new IdleFactors(this, globals)::fill,
        IdleFactors.spareShare(this));
  }
}
