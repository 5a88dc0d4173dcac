package sparksvi.internal.models.poisson;

import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.TileSampler;
import sparksvi.internal.kernel.ArrayFunctions;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;

/**
 * What sweeps keep for the rows or the columns: the count that each is expected to have in each
 * factor, now and a sweep ago. An instance turns them into working values, and serves one thread.
 */
public final class Counts {
  private static final int CURRENT = 0;
  private static final int PREVIOUS = 1;

  /** Momentum goes on from a change by this factor at most. */
  private static final double MAX_MOVE = 2;

  private final Kernels kernels = Kernels.best();
  private final ArrayFunctions functions = new ArrayFunctions(kernels);
  private final float[] shape = Tiles.tile();
  private final float[] move = Tiles.tile();
  private final float[] scratch = Tiles.tile();

  /** Returns the counts in a state, by group and factor. */
  public static float[] of(LatentState state) {
    return state.parameters[CURRENT];
  }

  /** Returns a state with no move to go on with. */
  static LatentState atRest(float[] counts, float[]... memory) {
    return new LatentState(new float[][] {counts, counts}, memory);
  }

  static LatentState after(LatentState earlier, float[] counts, float[]... memory) {
    return new LatentState(new float[][] {counts, of(earlier)}, memory);
  }

  /** Writes a range of the posterior's shapes, as a rule has them carried on and discounted. */
  void toWorking(
      LatentState state, float priorShape, SweepRule rule, float[] out, int from, int to) {
    float weight = rule.dataWeight();
    float ahead = 1 + rule.momentum();
    float behind = 1 - rule.momentum();
    float most = (float) Math.pow(MAX_MOVE, rule.momentum());
    for (int at = from; at < to; at += Tiles.SIZE) {
      int n = Math.min(Tiles.SIZE, to - at);
      System.arraycopy(of(state), at, shape, 0, n);
      System.arraycopy(state.parameters[PREVIOUS], at, move, 0, n);
      for (int i = 0; i < n; i++) {
        shape[i] = priorShape + weight * shape[i];
        move[i] = priorShape + weight * move[i];
      }
      // Pade's approximation to (shape / previous)^momentum, within 1% up to the largest move.
      for (int i = 0; i < n; i++) {
        move[i] = (ahead * shape[i] + behind * move[i]) / (behind * shape[i] + ahead * move[i]);
      }
      kernels.clamp(move, 1 / most, most, n);
      if (rule.sharing() == SweepRule.Sharing.GEOMETRIC_MEANS) {
        discountMoves(n);
      }
      for (int i = 0; i < n; i++) {
        shape[i] = shape[i] * move[i] + TileSampler.POSITIVE_FLOOR;
      }
      System.arraycopy(shape, 0, out, at, n);
    }
  }

  /** Multiplies each by exp(digamma(shape)) / shape. */
  private void discountMoves(int n) {
    functions.digammaExcess(shape, scratch, n);
    kernels.exp(scratch, scratch, n);
    for (int i = 0; i < n; i++) {
      move[i] *= scratch[i];
    }
  }
}
