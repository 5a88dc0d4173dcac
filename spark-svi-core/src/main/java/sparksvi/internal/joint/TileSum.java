package sparksvi.internal.joint;

import java.util.Arrays;
import java.util.List;
import sparksvi.internal.arrow.Cholesky;
import sparksvi.internal.joint.TileDensity.TileValues;

/**
 * Averages a tile's density over a {@link Spot}, and adds it to the totals. It serves one thread.
 *
 * <p>Under the inner Gaussian each row's predictors are Gaussian too, in a dimension or two. They
 * are reparameterized as their mean plus their own Cholesky factor times a few fixed points. So the
 * average has no noise, however many groups there are.
 */
public final class TileSum {
  private final Layout layout;
  private final Design[] designs;
  private final TileDensity density;
  private final Averaging plan;

  private final TileValues average;
  private final double[][] means;

  /** The lower triangle of each row's factor, as columns. */
  private final double[][][] factor;

  private final double[] third;
  private final double[] fourth;

  public TileSum(
      Layout layout, Design[] designs, TileDensity density, Averaging plan, int capacity) {
    this.layout = layout;
    this.designs = designs;
    this.density = density;
    this.plan = plan;
    int random = plan.inner().size();
    average =
        TileValues.zeros(designs.length, plan.pairs().all().size(), random == 0 ? 0 : capacity);
    means = new double[random][capacity];
    factor = new double[random][][];
    Arrays.setAll(factor, input -> new double[input + 1][capacity]);
    third = new double[capacity];
    fourth = new double[capacity];
  }

  public void add(Spot spot, Detail detail, int rows, Totals totals) {
    for (int input = 0; input < designs.length; input++) {
      designs[input].predict(spot.mean(), density.input(input));
    }
    TileValues values =
        means.length == 0 ? density.evaluate(detail, rows) : averaged(spot, detail, rows);
    double value = 0;
    for (int row = 0; row < rows; row++) {
      value += values.value()[row];
      totals.scalars[1] += values.error()[row];
    }
    totals.scalars[0] += value;
    if (detail == Detail.VALUE) {
      return;
    }
    for (int input = 0; input < designs.length; input++) {
      designs[input].addGradient(values.slopes()[input], totals.gradient);
    }
    for (int index = 0; index < plan.pairs().count(detail); index++) {
      Pairs.InputPair pair = plan.pairs().get(index);
      designs[pair.first()].subtractCurves(
          designs[pair.second()], values.curves()[index], totals, detail.firstCurved(layout));
    }
    if (plan.measuresSkew()) {
      addHigherDerivatives(rows, totals);
    }
  }

  private TileValues averaged(Spot spot, Detail detail, int rows) {
    List<Integer> inner = plan.inner();
    for (int input = 0; input < means.length; input++) {
      System.arraycopy(density.input(inner.get(input)), 0, means[input], 0, rows);
      factorRow(input, spot, rows);
    }
    average.clear();
    Arrays.fill(third, 0);
    Arrays.fill(fourth, 0);
    for (int index = 0; index < plan.rule().size(); index++) {
      double[] point = plan.rule().points()[index];
      for (int input = 0; input < means.length; input++) {
        double[] column = density.input(inner.get(input));
        System.arraycopy(means[input], 0, column, 0, rows);
        for (int axis = 0; axis <= input; axis++) {
          Cholesky.addScaled(column, point[axis], factor[input][axis], point[axis] == 0 ? 0 : rows);
        }
      }
      accumulate(
          density.evaluate(detail, rows), plan.rule().weights()[index], point[0], detail, rows);
    }
    return average;
  }

  private void accumulate(TileValues values, double weight, double at, Detail detail, int rows) {
    Cholesky.addScaled(average.value(), weight, values.value(), rows);
    Cholesky.addScaled(average.error(), weight, values.error(), rows);
    for (int input = 0; input < designs.length; input++) {
      Cholesky.addScaled(average.slopes()[input], weight, values.slopes()[input], rows);
    }
    for (int pair = 0; pair < plan.pairs().count(detail); pair++) {
      Cholesky.addScaled(average.curves()[pair], weight, values.curves()[pair], rows);
    }
    if (plan.measuresSkew()) {
      Cholesky.addScaled(third, weight * at, values.curves()[0], rows);
      Cholesky.addScaled(fourth, weight * (at * at - 1), values.curves()[0], rows);
    }
  }

  /** Predictors may be linked exactly, and then a pivot is zero. */
  private void factorRow(int input, Spot spot, int rows) {
    Design design = designs[plan.inner().get(input)];
    for (int axis = 0; axis <= input; axis++) {
      double[] out = factor[input][axis];
      design.covariance(designs[plan.inner().get(axis)], spot, layout.outer(), out);
      for (int row = 0; row < rows; row++) {
        double rest = out[row];
        for (int earlier = 0; earlier < axis; earlier++) {
          rest -= factor[input][earlier][row] * factor[axis][earlier][row];
        }
        if (axis == input) {
          out[row] = rest > 1e-12 * out[row] ? Math.sqrt(rest) : 0;
        } else {
          out[row] = factor[axis][axis][row] == 0 ? 0 : rest / factor[axis][axis][row];
        }
      }
    }
  }

  /** By Stein's identity, E f''(x) He_k(e) is the deviation to the power k times E f^(k+2). */
  private void addHigherDerivatives(int rows, Totals totals) {
    double[] deviation = factor[0][0];
    for (int row = 0; row < rows; row++) {
      double inverse = deviation[row] == 0 ? 0 : 1 / deviation[row];
      third[row] *= inverse;
      fourth[row] *= inverse * inverse;
    }
    designs[plan.inner().get(0)].addHigher(third, fourth, layout.head(), totals);
  }
}
