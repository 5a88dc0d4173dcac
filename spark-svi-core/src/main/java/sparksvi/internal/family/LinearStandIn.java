package sparksvi.internal.family;

import static sparksvi.internal.family.PositiveFamily.MEAN;
import static sparksvi.internal.family.PositiveFamily.SHAPE;

import java.util.Arrays;
import sparksvi.internal.family.BatchEstimator.EstimatorKind;
import sparksvi.internal.kernel.Tiles;

/**
 * What a model takes for a positive latent in the terms that are linear in it. One thread's.
 *
 * <p>A linear term is unbiased at mean + c (draw - mean), for any c held fixed. Where the shape is
 * small the draw only adds noise, so c should be 0. Where it is large, the draw's noise cancels
 * that of the other terms, so c should be 1. The papers always use the draw, and the score function
 * has nothing to cancel.
 */
public final class LinearStandIn {
  /** The shape at which a linear term takes half of the draw and half of the mean. */
  private static final float EVEN_BLEND_SHAPE = 0.05f;

  private final boolean followsShape;
  private final float[] drawWeight = Tiles.tile();
  private final float[] scratch = Tiles.tile();

  public LinearStandIn(BatchEstimator estimator, boolean paper) {
    boolean isScoreFunction = estimator.kind() == EstimatorKind.BBVI;
    followsShape = !paper && !isScoreFunction;
    Arrays.fill(drawWeight, isScoreFunction ? 0 : 1);
  }

  /** Chooses c for each element of a tile. The other methods use it. */
  public void weigh(Tile tile) {
    if (!followsShape) {
      return;
    }
    int n = tile.size;
    float[] shape = tile.parameters[SHAPE];
    for (int i = 0; i < n; i++) {
      drawWeight[i] = shape[i] / (shape[i] + EVEN_BLEND_SHAPE);
    }
  }

  /** Writes the stand-ins for the tile's draws. */
  public void blend(Tile tile, float[] out) {
    int n = tile.size;
    float[] mean = tile.parameters[MEAN];
    float[] value = tile.value;
    for (int i = 0; i < n; i++) {
      out[i] = (1 - drawWeight[i]) * mean[i] + drawWeight[i] * value[i];
    }
  }

  /**
   * Shares the stand-ins' gradient between {@code drawGradient} and the tile's own gradient.
   *
   * @param weight multiplies the tile's part
   */
  public void unblend(Tile tile, float[] linearGradient, float weight, float[] drawGradient) {
    int n = tile.size;
    for (int i = 0; i < n; i++) {
      drawGradient[i] += drawWeight[i] * linearGradient[i];
      scratch[i] = (1 - drawWeight[i]) * linearGradient[i];
    }
    tile.addToGradient(MEAN, weight, scratch, tile.parameters[MEAN]);
  }

  /** Adds the part of each element's linear terms that varies with its draw, for a correction. */
  public void addTerms(Tile tile, float[] standIns, float[] linearGradient, float[] terms) {
    int n = tile.size;
    float[] mean = tile.parameters[MEAN];
    for (int i = 0; i < n; i++) {
      terms[i] += linearGradient[i] * (standIns[i] - mean[i]);
    }
  }
}
