package sparksvi.internal.model.def;

import static sparksvi.internal.posterior.TileSampler.POSITIVE_FLOOR;

import java.io.Serializable;
import java.util.Arrays;
import sparksvi.internal.kernel.ArrayFunctions;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.Factors;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.posterior.PositiveFamily;

/**
 * One side's closed-form update in Poisson factorization, for the latents or the weights alike.
 *
 * <p>Each count is shared among the factors in proportion to z w, at working values of z and w. A
 * shape becomes its prior's plus its share of the counts, and a rate its prior's plus the other
 * side's summed means. The new mean is carried on in logs by a part of its last move, and the next
 * working value is that mean or the geometric one. One instance serves one thread.
 */
final class GammaSweep {
  private static final int WORKING = 0;
  private static final int LOG_MEAN = 1;
  private static final float MAX_MOVE = (float) Math.log(2);

  /**
   * How one sweep is taken.
   *
   * @param geometric whether to work from exp(E log), which is exact but soon sticks where it is
   * @param extrapolation the part of its last move by which a mean goes on
   * @param dataWeight what the likelihood is multiplied by
   */
  record Stage(boolean geometric, float extrapolation, float dataWeight) implements Serializable {
    /** Geometric means start no later than this, once the factors have parted. */
    private static final int MAX_MEAN_SWEEPS = 20;

    /** Any more, and factors overshoot and die. */
    private static final double MAX_EXTRAPOLATION = 0.92;

    private static final double FIRST_DATA_WEIGHT = 0.1;

    /** A longer run can bear more extrapolation. Tempering ends a tenth before the run does. */
    static Stage of(int index, int sweeps, boolean tempered) {
      boolean geometric = index >= Math.min(MAX_MEAN_SWEEPS, (int) (0.3 * sweeps));
      double part = Math.max(0.5, Math.min(MAX_EXTRAPOLATION, 1 - 6.0 / sweeps));
      double weight = Math.pow(FIRST_DATA_WEIGHT, Math.max(0, 1 - index / (0.9 * sweeps)));
      boolean isEnd = index == 0 || index == sweeps - 1;
      return new Stage(
          geometric, isEnd ? 0 : (float) part, tempered && index < sweeps - 1 ? (float) weight : 1);
    }
  }

  private final Kernels kernels;
  private final ArrayFunctions functions;
  private final float[] shape = Tiles.tile();
  private final float[] mean = Tiles.tile();
  private final float[] logMean = Tiles.tile();
  private final float[] move = Tiles.tile();
  private final float[] scratch = Tiles.tile();

  GammaSweep(Kernels kernels) {
    this.kernels = kernels;
    functions = new ArrayFunctions(kernels);
  }

  /** Returns a state with room for the working values and the logs that they last moved from. */
  static LatentState allocate(int size) {
    return PositiveFamily.state(
        Tiles.allocate(size), Tiles.allocate(size), Tiles.allocate(size), Tiles.allocate(size));
  }

  static float[] working(LatentState state) {
    return state.memory[WORKING];
  }

  /** What an update needs, with each factor's 1 / rate repeated as {@link Factors#repeat} does. */
  @SuppressWarnings("ArrayRecordComponent")
  record SweepTerms(float priorShape, float weight, int width, float[] inverseRate) {
    static SweepTerms of(double priorShape, double weight, float[] inverseRate) {
      return new SweepTerms(
          (float) priorShape, (float) weight, inverseRate.length, Factors.repeat(inverseRate));
    }
  }

  /**
   * Updates a range of the state in place.
   *
   * @param gradient the gradient of the sum of x log(z w), which times a working value is its share
   */
  void update(
      LatentState state, float[] gradient, SweepTerms terms, Stage stage, int from, int to) {
    for (int at = from; at < to; at += Tiles.SIZE) {
      int n = Math.min(Tiles.SIZE, to - at);
      System.arraycopy(working(state), at, shape, 0, n);
      System.arraycopy(gradient, at, scratch, 0, n);
      System.arraycopy(terms.inverseRate(), at % terms.width(), mean, 0, n);
      share(terms.priorShape(), terms.weight(), n);
      System.arraycopy(shape, 0, PositiveFamily.shapes(state), at, n);
      System.arraycopy(state.memory[LOG_MEAN], at, move, 0, n);

      kernels.log(mean, logMean, n);
      System.arraycopy(logMean, 0, state.memory[LOG_MEAN], at, n);
      extrapolate(stage.extrapolation(), n);
      System.arraycopy(mean, 0, PositiveFamily.means(state), at, n);
      toWorkingValue(stage.geometric(), n);
      System.arraycopy(mean, 0, working(state), at, n);
    }
  }

  /** Returns exp(E log) of each element of a gamma posterior. */
  float[] geometricMeans(LatentState posterior, int size) {
    float[] out = Tiles.allocate(size);
    for (int at = 0; at < size; at += Tiles.SIZE) {
      int n = Math.min(Tiles.SIZE, size - at);
      System.arraycopy(PositiveFamily.shapes(posterior), at, shape, 0, n);
      System.arraycopy(PositiveFamily.means(posterior), at, mean, 0, n);
      toWorkingValue(true, n);
      System.arraycopy(mean, 0, out, at, n);
    }
    return out;
  }

  private void share(float priorShape, float weight, int n) {
    for (int i = 0; i < n; i++) {
      shape[i] = priorShape + weight * shape[i] * scratch[i];
      mean[i] *= shape[i];
    }
  }

  private void extrapolate(float part, int n) {
    for (int i = 0; i < n; i++) {
      move[i] = part * (logMean[i] - move[i]);
    }
    kernels.clamp(move, -part * MAX_MOVE, part * MAX_MOVE, n);
    kernels.exp(move, move, n);
    for (int i = 0; i < n; i++) {
      mean[i] *= move[i];
    }
  }

  private void toWorkingValue(boolean geometric, int n) {
    if (geometric) {
      functions.digammaExcess(shape, scratch, n);
      kernels.exp(scratch, scratch, n);
    } else {
      Arrays.fill(scratch, 1);
    }
    for (int i = 0; i < n; i++) {
      mean[i] = mean[i] * scratch[i] + POSITIVE_FLOOR;
    }
  }
}
