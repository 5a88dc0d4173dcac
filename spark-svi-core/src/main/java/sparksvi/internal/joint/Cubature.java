package sparksvi.internal.joint;

import java.io.Serializable;
import java.util.Arrays;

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
    return equallyWeighted(points);
  }

  static Cubature equallyWeighted(double[][] points) {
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
