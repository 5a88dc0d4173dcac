package sparksvi.internal.joint;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import sparksvi.internal.arrow.NormalDraws;

/** Points and weights that stand for a standard normal in a few dimensions. */
@SuppressWarnings("ArrayRecordComponent")
public record Cubature(double[][] points, double[] weights) implements Serializable {
  /** The 2d points on the axes, which are exact for cubics. */
  static Cubature axes(int dimensions) {
    double[][] points = new double[2 * dimensions][dimensions];
    for (int axis = 0; axis < dimensions; axis++) {
      points[2 * axis][axis] = Math.sqrt(dimensions);
      points[2 * axis + 1][axis] = -Math.sqrt(dimensions);
    }
    double[] weights = new double[points.length];
    Arrays.fill(weights, 1.0 / points.length);
    return new Cubature(points, weights);
  }

  /** Gauss-Hermite on each axis, which is exact up to the degree 2 order - 1. */
  static Cubature grid(int dimensions, int order) {
    double[] roots = hermiteRoots(order);
    int count = (int) Math.pow(order, dimensions);
    double[][] points = new double[count][dimensions];
    double[] weights = new double[count];
    for (int point = 0; point < count; point++) {
      weights[point] = 1;
      for (int axis = 0, rest = point; axis < dimensions; axis++, rest /= order) {
        points[point][axis] = roots[rest % order];
        weights[point] /= order * Math.pow(hermite(order - 1, points[point][axis]), 2);
      }
    }
    return new Cubature(points, weights);
  }

  /**
   * Sets of three spheres, each with the ends of randomly turned axes. A set is exact for cubics,
   * and right on average over the turns up to the degree 11 (Genz and Monahan's spherical-radial
   * rules). Half the squared radius is gamma, so the radii come from Laguerre's cubic.
   */
  static Cubature spheres(int dimensions, int sets, RandomGenerator random) {
    double shape = dimensions / 2.0;
    double root = Math.sqrt(shape + 2);
    double[] halfSquares = new double[3];
    Arrays.setAll(
        halfSquares,
        k -> root * (root + 2 * Math.cos((Math.acos(1 / root) + 2 * Math.PI * k) / 3)));
    List<double[]> points = new ArrayList<>();
    double[] weights = new double[sets * 6 * dimensions];
    for (int sphere = 0; sphere < 3 * sets; sphere++) {
      double own = halfSquares[sphere % 3];
      double next = halfSquares[(sphere + 1) % 3];
      double last = halfSquares[(sphere + 2) % 3];
      double share = (shape + (shape - next) * (shape - last)) / ((own - next) * (own - last));
      for (double[] axis : NormalDraws.rotation(dimensions, random)) {
        for (double radius : new double[] {Math.sqrt(2 * own), -Math.sqrt(2 * own)}) {
          weights[points.size()] = share / (2 * dimensions * sets);
          points.add(Arrays.stream(axis).map(x -> radius * x).toArray());
        }
      }
    }
    return new Cubature(points.toArray(double[][]::new), weights);
  }

  /** The probabilists' polynomial, scaled to a mean square of 1. */
  static double hermite(int degree, double x) {
    double before = 0;
    double value = 1;
    for (int k = 1; k <= degree; k++) {
      double next = (x * value - Math.sqrt(k - 1) * before) / Math.sqrt(k);
      before = value;
      value = next;
    }
    return value;
  }

  /** Each root lies between two of the polynomial before. */
  private static double[] hermiteRoots(int degree) {
    double[] earlier = degree == 1 ? new double[0] : hermiteRoots(degree - 1);
    double[] roots = new double[degree];
    for (int root = 0; root < degree; root++) {
      double low = root == 0 ? -2 * Math.sqrt(degree) : earlier[root - 1];
      double high = root == degree - 1 ? 2 * Math.sqrt(degree) : earlier[root];
      boolean rises = hermite(degree, high) > 0;
      for (int halving = 0; halving < Double.SIZE; halving++) {
        roots[root] = (low + high) / 2;
        if ((hermite(degree, roots[root]) > 0) == rises) {
          high = roots[root];
        } else {
          low = roots[root];
        }
      }
    }
    return roots;
  }

  int size() {
    return weights.length;
  }
}
