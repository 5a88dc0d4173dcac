package sparksvi.internal.joint;

import java.io.Serializable;
import java.util.List;

/**
 * How a density is averaged over the inner coordinates.
 *
 * @param inner the inputs that depend on them
 */
public record Averaging(List<Integer> inner, Pairs pairs, Cubature rule) implements Serializable {
  /** The points on each axis for one, two and three inputs, where groups have few rows. */
  private static final List<Integer> FINE_ORDERS = List.of(7, 5, 3);

  private static final int COARSE_ORDER = 3;

  private static final long ROWS_FOR_NARROW = 50;

  /** With enough rows for each inner coordinate, a predictor varies little over its Gaussian. */
  public static boolean isNarrow(Layout layout, long rows) {
    return rows >= ROWS_FOR_NARROW * layout.inner();
  }

  /**
   * @param isNarrow whether the groups have so many rows that their predictors vary little
   */
  public static Averaging of(
      List<Integer> inner, Pairs pairs, boolean isQuadratic, boolean isNarrow) {
    int count = inner.size();
    boolean usesAxes = isQuadratic || count == 0 || count > FINE_ORDERS.size();
    return new Averaging(
        inner,
        pairs,
        usesAxes
            ? Cubature.axes(count)
            : Cubature.grid(count, isNarrow ? COARSE_ORDER : FINE_ORDERS.get(count - 1)));
  }

  public int points() {
    return Math.max(1, rule.size());
  }

  boolean measuresSkew() {
    return inner.size() == 1 && rule.size() >= COARSE_ORDER;
  }
}
