package sparksvi.internal.models.def;

import java.util.Arrays;

/**
 * Roughly the shapes at which the ELBO peaks, for a topic's weights and latents. They are not the
 * prior's plus the count, as sweeps take them to be: a shape grows with the squares of the tokens'
 * shares, and a small count is made of small shares. Steps would take a hundred to find that out.
 *
 * @param halfSure the count at which a shape gains half of what it would if it were large
 */
record PeakShapes(float halfSure) {
  /** The part of a large count that a shape gains. */
  private static final float SURE_PART = 0.7f;

  private static final double HALF_SURE_COUNT = 2;

  /** In a short row, a count is large if it is this part of the whole. */
  private static final double HALF_SURE_SHARE = 0.1;

  /** Takes the counts of a typical row, in any parts. */
  static PeakShapes forRows(double... counts) {
    double ofRow = HALF_SURE_SHARE * Arrays.stream(counts).sum();
    return new PeakShapes((float) Math.min(HALF_SURE_COUNT, ofRow) + Float.MIN_NORMAL);
  }

  float shape(float priorShape, float count) {
    float relative = count / halfSure;
    return priorShape + SURE_PART * count * (1 - 1 / (1 + relative * relative * relative));
  }
}
