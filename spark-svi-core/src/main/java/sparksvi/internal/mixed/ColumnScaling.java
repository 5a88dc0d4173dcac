package sparksvi.internal.mixed;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import sparksvi.internal.formula.Collinearity;
import sparksvi.internal.formula.DesignMatrix;
import sparksvi.internal.formula.DesignMoments;

/**
 * Turns a design's columns into the engine's, which are near zero and of unit size whatever the
 * user's units. The map is linear, so its transpose turns the engine's coefficients into the
 * user's.
 *
 * @param columns those that are kept, of which any intercept is the first
 */
public record ColumnScaling(List<ScaledColumn> columns, boolean isSparse) implements Serializable {
  /** Below this share of entries, and from so many columns, a row is cheaper without its zeros. */
  private static final double SPARSE_DENSITY = 0.4;

  private static final int SPARSE_WIDTH = 10;

  /** A column with less than this share of its spread to itself is replaced by its residual. */
  private static final double ENTANGLED = 0.05;

  /**
   * It is {@code (x - centre) / scale}, unless it has a recipe.
   *
   * @param source its place in the design
   * @param recipe the weights of the kept columns up to this one, or none
   */
  public record ScaledColumn(
      String name, int source, double centre, double scale, List<Double> recipe)
      implements Serializable {}

  static ColumnScaling ofFixed(DesignMatrix design, DesignMoments moments, Collinearity found) {
    boolean isSparse = found.kept().size() >= SPARSE_WIDTH && moments.density() < SPARSE_DENSITY;
    List<ScaledColumn> columns = new ArrayList<>();
    for (int source : found.kept()) {
      boolean isFull = !isSparse || design.columns().get(source).isDense();
      ScaledColumn plain = plain(design, moments, source, isFull);
      double[] recipe = found.recipe(columns.size());
      boolean isEntangled = isFull && ENTANGLED * plain.scale * recipe[columns.size()] > 1;
      columns.add(
          isEntangled
              ? new ScaledColumn(plain.name, source, 0, 1, Arrays.stream(recipe).boxed().toList())
              : plain);
    }
    return new ColumnScaling(columns, isSparse);
  }

  static ColumnScaling ofSlopes(DesignMatrix design, DesignMoments moments, boolean mayCentre) {
    return new ColumnScaling(
        IntStream.range(0, design.columns().size())
            .mapToObj(source -> plain(design, moments, source, mayCentre))
            .toList(),
        false);
  }

  private static ScaledColumn plain(
      DesignMatrix design, DesignMoments moments, int source, boolean mayCentre) {
    double mean = moments.mean(source);
    double centre = mayCentre && design.hasIntercept() && source > 0 ? mean : 0;
    return new ScaledColumn(
        design.columns().get(source).name(),
        source,
        centre,
        Math.hypot(moments.deviation(source), mean - centre),
        List.of());
  }

  public int size() {
    return columns.size();
  }

  /** How much of one kept column of the design is in one of the engine's. */
  double weight(int scaled, int kept) {
    ScaledColumn column = columns.get(scaled);
    if (!column.recipe.isEmpty()) {
      return kept <= scaled ? column.recipe.get(kept) : 0;
    }
    return (kept == scaled ? 1 : kept == 0 ? -column.centre : 0) / column.scale;
  }

  /** Takes the kept columns' values, and returns one of the engine's. */
  double apply(int scaled, double[] kept) {
    ScaledColumn column = columns.get(scaled);
    double sum = column.recipe.isEmpty() ? (kept[scaled] - column.centre) / column.scale : 0;
    for (int k = 0; k < column.recipe.size(); k++) {
      sum += column.recipe.get(k) * kept[k];
    }
    return sum;
  }

  /** For each of so many columns of the design, its place among the kept ones, or -1. */
  int[] places(int width) {
    int[] places = new int[width];
    Arrays.fill(places, -1);
    for (int place = 0; place < size(); place++) {
      places[columns.get(place).source] = place;
    }
    return places;
  }
}
