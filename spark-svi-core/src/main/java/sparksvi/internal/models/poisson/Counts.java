package sparksvi.internal.models.poisson;

import java.util.Arrays;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.TileSampler;
import sparksvi.internal.kernel.ArrayFunctions;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;

/**
 * What sweeps keep for the rows or the columns: the count that each is expected to have in each
 * factor, and its lead. The next sweep works with the posterior's shape times the lead, and so
 * starts from further along the way that the count has been moving. An instance serves one thread.
 */
public final class Counts {
  private static final int COUNTS = 0;
  private static final int LEADS = 1;

  private static final float MAX_LEAD = 4;

  private final Kernels kernels = Kernels.best();
  private final ArrayFunctions functions = new ArrayFunctions(kernels);
  private final float priorShape;
  private final float[] shape = Tiles.tile();
  private final float[] lead = Tiles.tile();
  private final float[] scratch = Tiles.tile();

  Counts(double priorShape) {
    this.priorShape = (float) priorShape;
  }

  /** Returns the counts in a state, by group and factor. */
  public static float[] of(LatentState state) {
    return state.parameters[COUNTS];
  }

  static float[] leads(LatentState state) {
    return state.parameters[LEADS];
  }

  static LatentState state(float[] counts, float[] leads, float[]... memory) {
    return new LatentState(new float[][] {counts, leads}, memory);
  }

  /** Returns a state with no move to go on with. */
  static LatentState atRest(float[] counts) {
    float[] ones = new float[counts.length];
    Arrays.fill(ones, 1);
    return state(counts, ones);
  }

  /** Writes a range of the values that a sweep works with. */
  void toWorking(LatentState state, SweepRule rule, float[] out, int from, int to) {
    for (int at = from; at < to; at += Tiles.SIZE) {
      int n = Math.min(Tiles.SIZE, to - at);
      loadShapes(state, rule, at, shape, n);
      System.arraycopy(leads(state), at, lead, 0, n);
      if (rule.sharing() == SweepRule.Sharing.GEOMETRIC_MEANS) {
        discountLeads(n);
      }
      for (int i = 0; i < n; i++) {
        shape[i] = shape[i] * lead[i] + TileSampler.POSITIVE_FLOOR;
      }
      System.arraycopy(shape, 0, out, at, n);
    }
  }

  /**
   * Sets a range of the next state's leads, to (shape / earlier shape)^momentum times (shape /
   * working shape)^relaxation. Each power is Pade's approximation, within 1% up to a ratio of 2.
   */
  void lead(LatentState earlier, LatentState next, SweepRule rule, int from, int to) {
    float momentum = rule.momentum();
    float relaxation = rule.relaxation();
    for (int at = from; at < to; at += Tiles.SIZE) {
      int n = Math.min(Tiles.SIZE, to - at);
      loadShapes(next, rule, at, shape, n);
      loadShapes(earlier, rule, at, scratch, n);
      System.arraycopy(leads(earlier), at, lead, 0, n);
      for (int i = 0; i < n; i++) {
        lead[i] *= scratch[i];
      }
      toPowersOfRatios(lead, relaxation, n);
      toPowersOfRatios(scratch, momentum, n);
      for (int i = 0; i < n; i++) {
        lead[i] *= scratch[i];
      }
      kernels.clamp(lead, 1 / MAX_LEAD, MAX_LEAD, n);
      System.arraycopy(lead, 0, leads(next), at, n);
    }
  }

  private void toPowersOfRatios(float[] others, float power, int n) {
    float behind = (1 - power) / (1 + power);
    for (int i = 0; i < n; i++) {
      others[i] = (shape[i] + behind * others[i]) / (behind * shape[i] + others[i]);
    }
  }

  private void loadShapes(LatentState state, SweepRule rule, int at, float[] out, int n) {
    float weight = rule.dataWeight();
    System.arraycopy(of(state), at, out, 0, n);
    for (int i = 0; i < n; i++) {
      out[i] = priorShape + weight * out[i];
    }
  }

  /** Multiplies each by exp(digamma(shape)) / shape. */
  private void discountLeads(int n) {
    functions.digammaExcess(shape, scratch, n);
    kernels.exp(scratch, scratch, n);
    for (int i = 0; i < n; i++) {
      lead[i] *= scratch[i];
    }
  }
}
