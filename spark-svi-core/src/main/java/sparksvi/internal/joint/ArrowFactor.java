package sparksvi.internal.joint;

import java.util.Arrays;
import java.util.random.RandomGenerator;

/**
 * A Gaussian whose precision is an {@link Arrow}, as the head's marginal and each block given the
 * head. All its work is linear in the blocks (Tan and Nott, "Gaussian Variational Approximation
 * with Sparse Precision Matrices").
 */
public final class ArrowFactor {
  private final Arrow.Extent extent;
  private final Cholesky head;
  private final Cholesky[] blocks;

  /** For each row of the shaft, how its mean moves with the head. */
  private final double[][] slopes;

  public ArrowFactor(Arrow precision) {
    extent = precision.extent();
    int size = extent.head();
    int width = extent.width();
    double[][] marginal = precision.square(0, size);
    blocks = new Cholesky[extent.levels()];
    slopes = new double[width * blocks.length][];
    for (int level = 0; level < blocks.length; level++) {
      Cholesky block = new Cholesky(precision.square(size + level * width, width));
      blocks[level] = block;
      // With the block L L' and its columns in the head C, these rows become L^-1 C, then -A^-1 C.
      int first = level * width;
      for (int k = 0; k < width; k++) {
        int start = extent.start(size + first + k);
        double[] row = Arrays.copyOfRange(precision.entries(), start, start + size);
        for (int earlier = 0; earlier < k; earlier++) {
          Cholesky.addScaled(row, -block.row(k)[earlier], slopes[first + earlier], size);
        }
        scale(row, 1 / block.row(k)[k]);
        Cholesky.addSquare(marginal, -1, row, size);
        slopes[first + k] = row;
      }
      for (int k = width - 1; k >= 0; k--) {
        scale(slopes[first + k], -1 / block.row(k)[k]);
        for (int earlier = 0; earlier < k; earlier++) {
          Cholesky.addScaled(
              slopes[first + earlier], block.row(k)[earlier], slopes[first + k], size);
        }
      }
    }
    head = new Cholesky(marginal);
  }

  public Cholesky head() {
    return head;
  }

  public Cholesky block(int level) {
    return blocks[level];
  }

  /** Do not change it. */
  public double[] slopes(int shaftRow) {
    return slopes[shaftRow];
  }

  public boolean isDamped() {
    return head.isDamped() || Arrays.stream(blocks).anyMatch(Cholesky::isDamped);
  }

  /** Of the precision. */
  public double logDeterminant() {
    double sum = head.logDeterminant();
    for (Cholesky block : blocks) {
      sum += block.logDeterminant();
    }
    return sum;
  }

  /** Returns the covariance times b. */
  public double[] solve(double[] b) {
    int size = extent.head();
    double[] pulled = Arrays.copyOf(b, size);
    for (int row = 0; row < slopes.length; row++) {
      Cholesky.addScaled(pulled, b[size + row], slopes[row], size);
    }
    double[] x = Arrays.copyOf(head.solve(pulled), b.length);
    for (int level = 0; level < blocks.length; level++) {
      int first = size + level * extent.width();
      follow(x, level, blocks[level].solve(Arrays.copyOfRange(b, first, first + extent.width())));
    }
    return x;
  }

  /** Returns a draw whose mean is zero. */
  public double[] draw(RandomGenerator random) {
    double[] x = Arrays.copyOf(head.solveUpper(NormalDraws.of(head.size(), random)), extent.size());
    for (int level = 0; level < blocks.length; level++) {
      follow(x, level, blocks[level].solveUpper(NormalDraws.of(extent.width(), random)));
    }
    return x;
  }

  /** Returns those entries of the covariance for which an arrow has room. */
  public Arrow covariance() {
    int size = extent.head();
    double[] entries = Arrow.zeros(extent).entries();
    double[][] lower = head.inverse();
    double[][] whole = new double[size][size];
    for (int row = 0; row < size; row++) {
      System.arraycopy(lower[row], 0, entries, extent.start(row), row + 1);
      for (int column = 0; column <= row; column++) {
        whole[row][column] = lower[row][column];
        whole[column][row] = lower[row][column];
      }
    }
    double[] withHead = new double[size];
    for (int level = 0; level < blocks.length; level++) {
      double[][] own = blocks[level].inverse();
      int first = level * extent.width();
      for (int k = 0; k < own.length; k++) {
        Arrays.fill(withHead, 0);
        for (int column = 0; column < size; column++) {
          if (slopes[first + k][column] != 0) {
            Cholesky.addScaled(withHead, slopes[first + k][column], whole[column], size);
          }
        }
        int start = extent.start(size + first + k);
        System.arraycopy(withHead, 0, entries, start, size);
        for (int j = 0; j <= k; j++) {
          entries[start + size + j] = own[k][j] + Cholesky.dot(withHead, slopes[first + j], size);
        }
      }
    }
    return new Arrow(extent, entries);
  }

  /** Sets a block of x to its own part, plus what follows from the head of x. */
  private void follow(double[] x, int level, double[] own) {
    for (int k = 0; k < own.length; k++) {
      int row = level * own.length + k;
      x[extent.head() + row] = own[k] + Cholesky.dot(slopes[row], x, extent.head());
    }
  }

  private static void scale(double[] values, double factor) {
    for (int i = 0; i < values.length; i++) {
      values[i] *= factor;
    }
  }
}
