package sparksvi.internal.models.poisson;

import static sparksvi.internal.kernel.Kernels.PANEL;

import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Kernels.Slice;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.pass.Payload;

/**
 * How factors occur together over rows or columns: the sums of the square roots of their amounts,
 * and of those roots' products. Roots keep a few large amounts from deciding everything.
 *
 * @param products by factor and factor
 */
@SuppressWarnings("ArrayRecordComponent")
public record Overlaps(float[] roots, float[] products) implements Payload {
  Overlaps(int width) {
    this(new float[width], new float[width * width]);
  }

  public int width() {
    return roots.length;
  }

  /** Adds groups of amounts, a panel of groups at a time, as a dense product. */
  void add(float[] amounts, int groups) {
    int width = width();
    int panels = Tiles.ceilDiv(width, PANEL);
    float[] byFactor = new float[width * PANEL];
    float[][] byGroup = new float[panels][PANEL * PANEL];
    float[][] sums = new float[panels][width * PANEL];
    Kernels kernels = Kernels.best();
    for (int first = 0; first < groups; first += PANEL) {
      int count = Math.min(PANEL, groups - first);
      for (int group = 0; group < count; group++) {
        for (int k = 0; k < width; k++) {
          float root = (float) Math.sqrt(amounts[(first + group) * width + k]);
          roots[k] += root;
          byFactor[k * PANEL + group] = root;
          byGroup[k / PANEL][group * PANEL + k % PANEL] = root;
        }
      }
      for (int panel = 0; panel < panels; panel++) {
        kernels.multiplyAdd(
            new Slice(byFactor, 0),
            PANEL,
            new Slice(byGroup[panel], 0),
            new Slice(sums[panel], 0),
            width,
            count,
            Math.min(PANEL, width - panel * PANEL));
      }
    }
    for (int k = 0; k < width; k++) {
      for (int other = 0; other < width; other++) {
        products[k * width + other] += sums[other / PANEL][k * PANEL + other % PANEL];
      }
    }
  }

  /**
   * Bhattacharyya's coefficient: 1 for factors in the same proportions, and 0 if they never meet.
   */
  double overlap(int first, int second) {
    return product(first, second)
        / Math.sqrt(product(first, first) * product(second, second) + Double.MIN_NORMAL);
  }

  /** The correlation of two factors' roots over so many groups, or 0 if either is constant. */
  public double correlation(int first, int second, long groups) {
    double variances = covariance(first, first, groups) * covariance(second, second, groups);
    return variances > 0
        ? Math.max(-1, Math.min(1, covariance(first, second, groups) / Math.sqrt(variances)))
        : 0;
  }

  /**
   * The factors' squared mean root over their mean amount. It is near 0 where each group has few
   * factors, and 1 where every group is alike.
   */
  public double evenness(long groups) {
    double squares = 0;
    double total = Double.MIN_NORMAL;
    for (int k = 0; k < width(); k++) {
      squares += (double) roots[k] * roots[k] / groups;
      total += product(k, k);
    }
    return squares / total;
  }

  private double covariance(int first, int second, long groups) {
    return product(first, second) - (double) roots[first] * roots[second] / groups;
  }

  private double product(int first, int second) {
    return products[first * width() + second];
  }
}
