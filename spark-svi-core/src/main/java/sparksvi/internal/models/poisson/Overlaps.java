package sparksvi.internal.models.poisson;

import static sparksvi.internal.kernel.Kernels.PANEL;

import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Kernels.Slice;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.NoPayload;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Payload;
import sparksvi.internal.pass.Sums;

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

  /**
   * Measures groups of factors, by their shares of each swept row that has any counts.
   *
   * @param groupOf each factor's group, or -1 for none
   */
  public static Sums<Overlaps> inRows(Pass.Runner runner, int[] groupOf, int groups) {
    return runner.run(
        new Pass.NamedPass<>("which factors go together", nothing -> visitor(groupOf, groups)),
        NoPayload.NOTHING);
  }

  /** Adds groups of amounts, a panel of groups at a time, as a dense product. */
  void add(float[] amounts, int groups) {
    int width = roots.length;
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

  /** The correlations of the factors' roots over so many groups, or 0 where either is constant. */
  public double[][] correlations(long groups) {
    double[][] correlations = new double[roots.length][roots.length];
    for (int i = 0; i < roots.length; i++) {
      correlations[i][i] = 1;
      for (int j = 0; j < i; j++) {
        double variances = covariance(i, i, groups) * covariance(j, j, groups);
        double correlation = variances > 0 ? covariance(i, j, groups) / Math.sqrt(variances) : 0;
        correlations[i][j] = Math.max(-1, Math.min(1, correlation));
        correlations[j][i] = correlations[i][j];
      }
    }
    return correlations;
  }

  /**
   * The factors' squared mean root over their mean amount. It is near 0 where each group has few
   * factors, and 1 where every group is alike.
   */
  public double evenness(long groups) {
    double squares = 0;
    double total = Double.MIN_NORMAL;
    for (int k = 0; k < roots.length; k++) {
      squares += (double) roots[k] * roots[k] / groups;
      total += product(k, k);
    }
    return squares / total;
  }

  private double covariance(int first, int second, long groups) {
    return product(first, second) - (double) roots[first] * roots[second] / groups;
  }

  private double product(int first, int second) {
    return products[first * roots.length + second];
  }

  private static Pass.BlockVisitor<Overlaps> visitor(int[] groupOf, int groups) {
    Overlaps overlaps = new Overlaps(groups);
    return new Pass.BlockVisitor<>() {
      private long rows;

      @Override
      public Block visit(Block block) {
        if (block.isStarted()) {
          float[] shares = new float[block.rows.size() * groups];
          int filled = 0;
          for (int row = 0; row < block.rows.size(); row++) {
            filled += addShares(Counts.of(block.locals[0]), row, shares, filled * groups) ? 1 : 0;
          }
          overlaps.add(shares, filled);
          rows += filled;
        }
        return block;
      }

      private boolean addShares(float[] counts, int row, float[] shares, int at) {
        float total = 0;
        for (int k = 0; k < groupOf.length; k++) {
          total += counts[row * groupOf.length + k];
        }
        for (int k = 0; k < groupOf.length && total > 0; k++) {
          if (groupOf[k] >= 0) {
            shares[at + groupOf[k]] += counts[row * groupOf.length + k] / total;
          }
        }
        return total > 0;
      }

      @Override
      public Sums<Overlaps> close() {
        return new Sums<>(overlaps, rows, 0);
      }
    };
  }
}
