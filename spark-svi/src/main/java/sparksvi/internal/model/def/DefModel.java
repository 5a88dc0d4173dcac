package sparksvi.internal.model.def;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import sparksvi.internal.engine.rules.StepSchedule;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.Site;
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
 */
public record DefModel(int columns, List<Integer> widths, Priors priors, boolean dense)
    implements BlockModel {
  /** Steps follow a warm start, which a large first step would undo. */
  static final StepSchedule AUTO_SCHEDULE = StepSchedule.auto(7, 120, StepSchedule.Damping.FULL);

  /** What an entry costs on the sparse path, in cells of a dense product. */
  private static final double CELLS_PER_ENTRY = 6;

  private static final double MIN_PARENT_SHAPE_SUM = 2.5;
  private static final double START_SHAPE = 0.4;

  /** The priors, with the shape of each layer that has parents. */
  public record Priors(GammaPrior weights, GammaPrior top, double layerShape)
      implements Serializable {}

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
  public List<LatentMatrix> globals() {
    List<LatentMatrix> weights = new ArrayList<>();
    for (int layer = 0; layer < depth(); layer++) {
      int below = layer == 0 ? columns : widths.get(layer - 1);
      int width = widths.get(layer);
      List<StartingValue> start = PositiveFamily.start(startShape(layer), 1.0 / width, 0.5);
      LatentMatrix latent = LatentMatrix.global("w" + layer, below, width, priors.weights(), start);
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
  GammaPrior localPrior(int layer) {
    return layer == depth() - 1 ? priors.top() : Prior.gamma(priors.layerShape(), 0);
  }

  /**
   * Returns the product of the bottom layer with these weights, in the form that suits the data.
   */
  PoissonProduct poissonProduct(float[] weights, Kernels kernels) {
    return dense
        ? new DensePoissonProduct(weights, columns, widths.get(0), kernels)
        : new SparsePoissonProduct(weights, widths.get(0), kernels);
  }

  /**
   * A child's prior has the term 1 / (its parents' weighted sum), whose mean is infinite unless the
   * parents' shapes sum to more than 1, and whose variance is unless they sum to more than 2.
   */
  private double minShape(int layer) {
    return Math.max(
        LatentMatrix.MIN_CONCENTRATION, layer == 0 ? 0 : MIN_PARENT_SHAPE_SUM / widths.get(layer));
  }

  double startShape(int layer) {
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
    return Optional.of(new DefWarmStart(this, setup));
  }

  @Override
  public Optional<LocalStart> localStart(LatentState[] globals, Kernels kernels) {
    return Optional.of(new DefLocalStart(this, globals, kernels));
  }
}
