package sparksvi.internal.model.def;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import sparksvi.internal.engine.rules.StepSchedule;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.Streaming;
import sparksvi.internal.model.WarmStart;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.posterior.PositiveFamily;
import sparksvi.internal.posterior.Prior;
import sparksvi.internal.posterior.Prior.GammaPrior;
import sparksvi.internal.posterior.StartingValue;

/**
 * The sparse gamma deep exponential family (Ranganath, Tang, Charlin and Blei, "Deep Exponential
 * Families"). Layer 0 lies next to the data, and both lists of latents run up from it.
 *
 * @param dense whether rates are formed by dense products
 * @param learned the priors that a warm start chose, or none if there was no warm start
 */
public record DefModel(
    int columns, List<Integer> widths, DefPriors priors, boolean dense, PriorValues learned)
    implements BlockModel {
  /** Steps follow a warm start, which a large first step would undo. */
  static final StepSchedule AUTO_SCHEDULE = StepSchedule.auto(7, 120, StepSchedule.Damping.FULL);

  /** What an entry costs on the sparse path, in cells of a dense product. */
  private static final double CELLS_PER_ENTRY = 6;

  /** With fewer, a warm start might hide them all, and find no factor. */
  static final double MIN_TOKENS = 10;

  private static final double MIN_PARENT_SHAPE_SUM = 2.5;
  private static final double START_SHAPE = 0.4;

  public DefModel(int columns, List<Integer> widths, DefPriors priors, boolean dense) {
    this(columns, widths, priors, dense, PriorValues.NONE);
  }

  /** Whether dense products are cheaper when this fraction of the entries is not zero. */
  public static boolean prefersDense(double density) {
    return density * CELLS_PER_ENTRY > 1;
  }

  /** Returns the bottom layer alone, whose log joint is the likelihood. */
  public DefModel bottomLayer() {
    return new DefModel(columns, List.of(widths.get(0)), priors, dense);
  }

  int depth() {
    return widths.size();
  }

  @Override
  public PriorValues priorValues() {
    return priors.values(depth()).with(learned, priors.open());
  }

  @Override
  public DefModel withLearned(PriorValues values) {
    return new DefModel(columns, widths, priors, dense, values);
  }

  @Override
  public DefModel withoutIdleFactors() {
    return new DefModel(columns, IdleFactors.liveWidths(this), priors, dense, learned);
  }

  @Override
  public List<LatentMatrix> globals() {
    PriorValues values = priorValues();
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
      weights.add(latent.withMinConcentration(minShape(layer)));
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
    PriorValues values = priorValues();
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

  @Override
  public double workPerRow(double entriesPerRow) {
    double work = widths.get(0) * (dense ? columns : CELLS_PER_ENTRY * entriesPerRow);
    for (int layer = 1; layer < depth(); layer++) {
      work += (double) widths.get(layer) * widths.get(layer - 1);
    }
    return 3 * work;
  }

  @Override
  public StepSchedule autoSchedule() {
    return AUTO_SCHEDULE;
  }

  @Override
  public boolean skipsEmptyColumns() {
    return !dense;
  }

  @Override
  public Optional<WarmStart> warmStart(WarmStart.WarmStartSetup setup) {
    return setup.data().total() < MIN_TOKENS
        ? Optional.empty()
        : Optional.of(new DefWarmStart(this, setup));
  }

  @Override
  public Optional<Streaming> streaming() {
    return Optional.of(new DefStreaming(this));
  }

  @Override
  public void constrain(LatentState[] globals) {
    if (!learned.isEmpty()) {
      new MainParents(this, globals).strengthen();
    }
  }

  @Override
  public List<Double> structure(LatentState[] globals) {
    return learned.isEmpty() ? List.of() : new MainParents(this, globals).weightedShares();
  }

  @Override
  public IdleStart idleStart(LatentState[] globals) {
    return new DefIdleStart(this, globals);
  }

  @Override
  public Optional<LocalStart> localStart(
      LatentState[] globals, boolean transformsNormals, Kernels kernels) {
    return Optional.of(new DefLocalStart(this, globals));
  }
}
