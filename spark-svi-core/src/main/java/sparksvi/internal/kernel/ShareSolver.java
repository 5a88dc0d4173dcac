package sparksvi.internal.kernel;

/** What both forms of {@link Kernels#collapsedShares} have in common. */
final class ShareSolver {
  /** The parts are formed at most this many times. */
  static final int ROUNDS = 3;

  /** Keeps L positive where every factor's product is zero. */
  static final float TINY = 1e-30f;

  /** A step that would change the parts' sum by under this part of it leaves the parts standing. */
  private static final float NEAR = 0.15f;

  private static final float MAX_FALL = 0.02f;

  private ShareSolver() {}

  /**
   * Takes Newton's step on the reciprocal of the parts' sum, which is nearly linear in L.
   *
   * @param slope minus the sum's derivative
   * @return whether the level was near enough already
   */
  static boolean improve(Kernels.Tokens tokens, int entry, float sum, float slope) {
    float[] levels = tokens.levels();
    float level = levels[entry];
    float next = level + sum * (sum / tokens.leftOut() - 1) / (slope + TINY);
    float least = MAX_FALL * level + TINY;
    levels[entry] = next > least ? next : least;
    return slope * Math.abs(levels[entry] - level) <= NEAR * sum;
  }
}
