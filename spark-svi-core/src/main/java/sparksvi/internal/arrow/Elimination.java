package sparksvi.internal.arrow;

import java.util.Arrays;

/**
 * Integrates the last rows out of a Gaussian whose precision is an {@link Arrow}, from the last one
 * back. What is left is the precision of the rest, and each row's regression on its path.
 */
public final class Elimination {
  /** A row that is gone has its slopes, and on the diagonal its variance given its path. */
  final double[] entries;

  /** For each of the extent's parts, the head's precision without that part's rows. */
  final double[][][] heads;

  /** Of the rows that are gone. */
  double logDeterminant;

  boolean isDamped;

  Elimination(Arrow precision, int firstGone) {
    Extent extent = precision.extent();
    int head = extent.head();
    entries = precision.entries().clone();
    heads = new double[extent.parts()][][];
    Arrays.setAll(heads, part -> precision.head());
    Extent.PathWalker walker = extent.walker();
    double[] line = new double[extent.longestRow()];
    for (int row = extent.size() - 1; row >= firstGone; row--) {
      int own = walker.moveTo(row);
      int start = walker.start;
      double pivot = pivot(entries[start + own], Math.abs(precision.entries()[start + own]));
      System.arraycopy(entries, start, line, 0, own);
      for (int place = head; place < own; place++) {
        int above = extent.start(walker.path[place]);
        double scale = line[place] / pivot;
        for (int k = 0; k <= place; k++) {
          entries[above + k] -= scale * line[k];
        }
      }
      double variance = 1 / pivot;
      Cholesky.addSquare(heads[walker.part], -variance, line, head);
      for (int place = 0; place < own; place++) {
        entries[start + place] *= -variance;
      }
      entries[start + own] = variance;
      logDeterminant += Math.log(pivot);
    }
  }

  /** Returns the precision of the first rows alone. They must include the head. */
  public static Arrow marginal(Arrow precision, Extent first) {
    Elimination rest = new Elimination(precision, first.size());
    double[] entries = Arrays.copyOf(rest.entries, Math.toIntExact(first.entries()));
    for (int row = 0; row < first.head(); row++) {
      System.arraycopy(rest.heads[0][row], 0, entries, first.start(row), row + 1);
    }
    return new Arrow(first, entries);
  }

  private double pivot(double left, double diagonal) {
    if (left > Cholesky.MIN_PIVOT * diagonal) {
      return left;
    }
    isDamped = true;
    return diagonal > 0 ? diagonal : 1;
  }
}
