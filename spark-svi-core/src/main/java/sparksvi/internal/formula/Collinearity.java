package sparksvi.internal.formula;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import sparksvi.internal.arrow.Cholesky;

/**
 * Regresses each column of a design on the earlier ones, and sets aside those that they explain.
 *
 * <p>A column is first made a short vector whose inner products are the design's mean products: its
 * mean, and then its row of the covariance's Cholesky factor. Gram and Schmidt's method on those
 * never squares a mean, so a column of Unix times is not mistaken for the intercept.
 */
public final class Collinearity {
  /** A share of a column's variance that is below the rounding error of its moments. */
  private static final double NEGLIGIBLE = 1e-11;

  private final List<Integer> kept = new ArrayList<>();
  private final Map<Integer, List<Integer>> repeats = new LinkedHashMap<>();

  /** For each kept column: its residual at unit length, and that as a sum of the kept columns. */
  private final List<double[]> axes = new ArrayList<>();

  private final List<double[]> recipes = new ArrayList<>();
  private final double unexplained;

  /** Takes the moments of so many columns, and of the extra number after them. */
  public Collinearity(DesignMoments moments, int columns) {
    double[][] vectors = vectors(moments, columns + 1);
    double[] lengths = Arrays.stream(vectors).mapToDouble(Collinearity::length).toArray();
    for (int column = 0; column < columns; column++) {
      double[] recipe = regress(vectors[column]);
      double residual = length(vectors[column]);
      double floor =
          Math.sqrt(NEGLIGIBLE) * moments.deviation(column) + NEGLIGIBLE * lengths[column];
      if (residual > floor) {
        kept.add(column);
        axes.add(Arrays.stream(vectors[column]).map(x -> x / residual).toArray());
        recipes.add(Arrays.stream(recipe).map(x -> x / residual).toArray());
        continue;
      }
      List<Integer> sources = new ArrayList<>();
      for (int k = 0; k < kept.size(); k++) {
        if (Math.abs(recipe[k]) * lengths[kept.get(k)] > floor) {
          sources.add(kept.get(k));
        }
      }
      repeats.put(column, sources);
    }
    regress(vectors[columns]);
    unexplained = length(vectors[columns]);
  }

  /** The columns that stay. The other methods take a place in this list. */
  public List<Integer> kept() {
    return kept;
  }

  /** For each column that is set aside, those that it is a sum of, which are none if it is 0. */
  public Map<Integer, List<Integer>> repeats() {
    return repeats;
  }

  /** The weights of the kept columns, up to this one, in its residual at unit mean square. */
  public double[] recipe(int place) {
    return recipes.get(place);
  }

  /** The root mean square of what all the other columns leave of this one. */
  public double ownSpread(int place) {
    double precision = 0;
    for (double[] recipe : recipes.subList(place, recipes.size())) {
      precision += recipe[place] * recipe[place];
    }
    return 1 / Math.sqrt(precision);
  }

  /** The root mean square of what least squares leaves of the extra number. */
  public double unexplained() {
    return unexplained;
  }

  /** Leaves the residual in the vector, and returns the weights that make it. */
  private double[] regress(double[] vector) {
    double[] recipe = new double[kept.size() + 1];
    recipe[kept.size()] = 1;
    for (int k = 0; k < kept.size(); k++) {
      double[] axis = axes.get(k);
      double along = Cholesky.dot(axis, vector, axis.length);
      Cholesky.addScaled(vector, -along, axis, axis.length);
      Cholesky.addScaled(recipe, -along, recipes.get(k), k + 1);
    }
    return recipe;
  }

  private static double[][] vectors(DesignMoments moments, int count) {
    double[][] factor = new double[count][];
    double[][] vectors = new double[count][];
    for (int i = 0; i < count; i++) {
      factor[i] = new double[i + 1];
      for (int j = 0; j <= i; j++) {
        double rest = moments.covariance(i, j) - Cholesky.dot(factor[i], factor[j], j);
        if (j < i) {
          factor[i][j] = factor[j][j] == 0 ? 0 : rest / factor[j][j];
        } else if (rest > NEGLIGIBLE * Math.abs(moments.covariance(i, i))) {
          factor[i][i] = Math.sqrt(rest);
        }
      }
      vectors[i] = new double[i + 2];
      vectors[i][0] = moments.mean(i);
      System.arraycopy(factor[i], 0, vectors[i], 1, i + 1);
    }
    return vectors;
  }

  private static double length(double[] vector) {
    return Math.sqrt(Cholesky.dot(vector, vector, vector.length));
  }
}
