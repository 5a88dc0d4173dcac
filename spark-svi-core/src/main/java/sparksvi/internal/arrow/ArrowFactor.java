package sparksvi.internal.arrow;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * A Gaussian whose precision is an {@link Arrow}, as the head's marginal and each later row given
 * its path. All its work is linear in the blocks (Tan and Nott, "Gaussian Variational Approximation
 * with Sparse Precision Matrices").
 *
 * <p>If the shafts are crossed, it is the nearest Gaussian in which they are independent once the
 * head is integrated out (Goplerud, Papaspiliopoulos and Zanella, "Partially Factorized Variational
 * Inference for High-Dimensional Mixed Models"). With A(k) the arrow of the head and shaft k, and H
 * the head's block, the covariance is then the sum of the K inverses of A(k), less K - 1 inverses
 * of H.
 */
public final class ArrowFactor {
  private final Extent extent;

  /** As {@link Elimination#entries}. */
  private final double[] lines;

  /** The head's marginal precision in each A(k), and after those, if there are several, H. */
  private final Cholesky[] heads;

  private final double logDeterminant;
  private final boolean isDamped;
  private @Nullable Arrow covariance;

  public ArrowFactor(Arrow precision) {
    extent = precision.extent();
    Elimination shafts = new Elimination(precision, extent.head());
    lines = shafts.entries;
    int parts = extent.parts();
    heads = new Cholesky[parts == 1 ? 1 : parts + 1];
    double sum = shafts.logDeterminant;
    for (int k = 0; k < heads.length; k++) {
      heads[k] = new Cholesky(k < parts ? shafts.heads[k] : precision.head());
      sum += weight(k) * heads[k].logDeterminant();
    }
    logDeterminant = sum;
    isDamped = shafts.isDamped || Arrays.stream(heads).anyMatch(Cholesky::isDamped);
  }

  /** Of an arrow that is not crossed. */
  public Cholesky head() {
    return heads[0];
  }

  /** Of a row past the head: its slope in each column of its path, and then its deviation. */
  public double[] line(int row) {
    double[] line = Arrays.copyOfRange(lines, extent.start(row), extent.index(row, row) + 1);
    line[line.length - 1] = Math.sqrt(line[line.length - 1]);
    return line;
  }

  /** Whether the matrix was not positive definite, and so had to be changed. */
  public boolean isDamped() {
    return isDamped;
  }

  /** Of the precision. */
  public double logDeterminant() {
    return logDeterminant;
  }

  /** Returns the covariance times b. */
  public double[] solve(double[] b) {
    int head = extent.head();
    double[] x = b.clone();
    double[][] atHead = new double[heads.length][];
    Arrays.setAll(atHead, k -> Arrays.copyOf(b, head));
    Extent.PathWalker walker = extent.walker();
    for (int row = x.length - 1; row >= head; row--) {
      int own = walker.moveTo(row);
      double value = x[row];
      double[] pulled = atHead[walker.part];
      for (int place = 0; place < head; place++) {
        pulled[place] += lines[walker.start + place] * value;
      }
      for (int place = head; place < own; place++) {
        x[walker.path[place]] += lines[walker.start + place] * value;
      }
      x[row] = value * lines[walker.start + own];
    }
    Arrays.fill(x, 0, head, 0);
    for (int k = 0; k < heads.length; k++) {
      atHead[k] = heads[k].solve(atHead[k]);
      Cholesky.addScaled(x, weight(k), atHead[k], head);
    }
    follow(x, atHead);
    return x;
  }

  /** Returns a draw whose mean is zero, of an arrow that has no head or is not crossed. */
  public double[] draw(RandomGenerator random) {
    double[] atHead = heads[0].solveUpper(NormalDraws.of(extent.head(), random));
    double[] x = Arrays.copyOf(atHead, extent.size());
    for (int row = extent.head(); row < x.length; row++) {
      x[row] = Math.sqrt(lines[extent.index(row, row)]) * random.nextGaussian();
    }
    double[][] forParts = new double[heads.length][];
    Arrays.fill(forParts, atHead);
    follow(x, forParts);
    return x;
  }

  /** Of a draw, returns the standard normals that make the rows past the head. */
  public double[] whiten(double[] x) {
    double[] white = new double[x.length];
    Extent.PathWalker walker = extent.walker();
    for (int row = extent.head(); row < x.length; row++) {
      int own = walker.moveTo(row);
      double rest = x[row];
      for (int place = 0; place < own; place++) {
        rest -= lines[walker.start + place] * x[walker.path[place]];
      }
      white[row] = rest / Math.sqrt(lines[walker.start + own]);
    }
    return white;
  }

  /** Returns those entries of the covariance for which an arrow has room. Do not change them. */
  public synchronized Arrow covariance() {
    if (covariance == null) {
      covariance = invert();
    }
    return covariance;
  }

  /** A row's covariances are its slopes times those among its path. */
  private Arrow invert() {
    int head = extent.head();
    double[] entries = Arrow.zeros(extent).entries();
    double[][][] atHead = new double[heads.length][head][head];
    for (int k = 0; k < heads.length; k++) {
      double[][] lower = heads[k].inverse();
      for (int row = 0, index = 0; row < head; row++) {
        for (int column = 0; column <= row; column++) {
          atHead[k][row][column] = lower[row][column];
          atHead[k][column][row] = lower[row][column];
          entries[index++] += weight(k) * lower[row][column];
        }
      }
    }
    Extent.PathWalker walker = extent.walker();
    double[] sums = new double[extent.longestRow()];
    for (int row = head; row < extent.size(); row++) {
      int own = walker.moveTo(row);
      int start = walker.start;
      Arrays.fill(sums, 0);
      for (int place = 0; place < head; place++) {
        double slope = lines[start + place];
        Cholesky.addScaled(sums, slope, atHead[walker.part][place], slope == 0 ? 0 : head);
      }
      for (int place = head; place < own; place++) {
        int above = extent.start(walker.path[place]);
        for (int k = 0; k < place; k++) {
          sums[k] += lines[start + place] * entries[above + k];
          sums[place] += lines[start + k] * entries[above + k];
        }
        sums[place] += lines[start + place] * entries[above + place];
      }
      double variance = lines[start + own];
      for (int place = 0; place < own; place++) {
        entries[start + place] = sums[place];
        variance += lines[start + place] * sums[place];
      }
      entries[start + own] = variance;
    }
    return new Arrow(extent, entries);
  }

  /** Adds to each row past the head what follows from its path, given each part's head. */
  private void follow(double[] x, double[][] atHead) {
    int head = extent.head();
    Extent.PathWalker walker = extent.walker();
    for (int row = head; row < x.length; row++) {
      int own = walker.moveTo(row);
      double[] given = atHead[walker.part];
      double sum = x[row];
      for (int place = 0; place < head; place++) {
        sum += lines[walker.start + place] * given[place];
      }
      for (int place = head; place < own; place++) {
        sum += lines[walker.start + place] * x[walker.path[place]];
      }
      x[row] = sum;
    }
  }

  private double weight(int index) {
    return index > 0 && index == heads.length - 1 ? 1 - index : 1;
  }
}
