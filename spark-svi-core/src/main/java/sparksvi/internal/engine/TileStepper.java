package sparksvi.internal.engine;

import sparksvi.internal.family.Coordinates;
import sparksvi.internal.family.Tile;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.StepSchedule;
import sparksvi.internal.model.StepSchedule.Damping;

/** Applies a {@link StepSchedule} to one tile after another. One instance serves one thread. */
public final class TileStepper {
  /** In log coordinates, a factor of e. */
  private static final float MAX_DAMPED_MOVE = 1;

  private final StepSchedule rule;
  private final Coordinates coordinates;
  private final int parameters;
  private final Kernels kernels;
  private final float[] average = Tiles.tile();
  private final float[] scale = Tiles.tile();

  public TileStepper(StepSchedule rule, Coordinates coordinates, int parameters, Kernels kernels) {
    this.rule = rule;
    this.coordinates = coordinates;
    this.parameters = parameters;
    this.kernels = kernels;
  }

  /**
   * Moves the tile's parameters along its gradient.
   *
   * @param memory {@link StepSchedule#averages} arrays for each parameter, updated from {@code at}
   *     on
   * @param step how many gradients the memory has seen, this one included
   * @param evidence the part of its concentration that damps a location's move
   * @return how many gradients were not numbers, and were taken for zero
   */
  public int step(Tile tile, float[][] memory, int at, int step, float rate, float evidence) {
    int n = tile.size;
    int discarded = 0;

    coordinates.enter(tile);
    for (int parameter = 0; parameter < parameters; parameter++) {
      float[] move = tile.gradient[parameter];
      System.arraycopy(memory[parameter], at, average, 0, n);
      discarded += kernels.countNaN(move, n);
      float forgetting =
          rule.startsAtZero() ? (float) rule.forgetting() : newestWeight(rule.forgetting(), step);
      kernels.adaptiveStep(move, average, forgetting, (float) rule.floor(), scale, n);
      System.arraycopy(average, 0, memory[parameter], at, n);
      if (rule.momentum() > 0) {
        smooth(move, memory[parameters + parameter], at, step, n);
      }

      for (int i = 0; i < n; i++) {
        move[i] *= rate * scale[i];
      }
      if (rule.damping() != Damping.NONE) {
        if (parameter == Coordinates.LOCATION) {
          damp(move, tile.parameters[Coordinates.CONCENTRATION], evidence, n);
        }
        kernels.clamp(move, -MAX_DAMPED_MOVE, MAX_DAMPED_MOVE, n);
      }
    }
    coordinates.move(tile);
    return discarded;
  }

  /**
   * The weight that makes a running average exact from its first step, as Adam's correction does.
   */
  private static float newestWeight(double forgetting, int step) {
    return (float) (forgetting / (1 - Math.pow(1 - forgetting, step)));
  }

  private void smooth(float[] gradient, float[] smoothed, int at, int step, int n) {
    float newest = newestWeight(1 - rule.momentum(), step);
    System.arraycopy(smoothed, at, average, 0, n);
    for (int i = 0; i < n; i++) {
      gradient[i] = average[i] + newest * (gradient[i] - average[i]) + 1e-30f;
    }
    System.arraycopy(gradient, 0, smoothed, at, n);
  }

  private void damp(float[] move, float[] concentration, float evidence, int n) {
    if (rule.damping() == Damping.FULL) {
      for (int i = 0; i < n; i++) {
        move[i] /= (float) Math.sqrt(1 + evidence * concentration[i]);
      }
    } else {
      for (int i = 0; i < n; i++) {
        move[i] /= (float) Math.sqrt((float) Math.sqrt(1 + evidence * concentration[i]));
      }
    }
  }
}
