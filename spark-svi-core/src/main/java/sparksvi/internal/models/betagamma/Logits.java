package sparksvi.internal.models.betagamma;

import java.util.Arrays;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.kernel.Tiles;

/**
 * The posterior of a block's latents during sweeps: a normal for each logit, by row and {@linkplain
 * BetaGammaModel#sweptWidth swept factor}.
 *
 * @param moves each mean's last change
 * @param stiffnesses each row's {@link Stiffness}
 */
@SuppressWarnings("ArrayRecordComponent")
record Logits(float[] means, float[] variances, float[] moves, float[] stiffnesses) {
  /** Wide logits would blur every cell, and hide the factors from the first sweeps. */
  private static final float START_VARIANCE = 0.1f;

  /** Starts every row at the same means. */
  static Logits start(float[] centres, int rows) {
    float[] means = Tiles.allocate(rows * centres.length);
    for (int row = 0; row < rows; row++) {
      System.arraycopy(centres, 0, means, row * centres.length, centres.length);
    }
    float[] variances = new float[means.length];
    Arrays.fill(variances, START_VARIANCE);
    float[] stiffnesses = new float[rows];
    Arrays.fill(stiffnesses, 1);
    return new Logits(means, variances, new float[means.length], stiffnesses);
  }

  /** Returns a copy of what {@link #toState} made. */
  static Logits from(LatentState[] locals) {
    LatentState copy = locals[0].copy();
    return new Logits(copy.parameters[0], copy.parameters[1], copy.memory[0], copy.memory[1]);
  }

  LatentState[] toState() {
    return new LatentState[] {
      new LatentState(new float[][] {means, variances}, moves, stiffnesses)
    };
  }
}
