package sparksvi.internal.models.vae;

import static sparksvi.internal.kernel.Kernels.PANEL;

/**
 * A kind of invertible map of a row's latents. The encoder gives each row its own parameters for
 * each map, so parameter j of a map that starts at {@code at} is at {@code at + j * PANEL}.
 */
public enum Flow {
  /**
   * z + u' tanh(w.z + b), from Rezende and Mohamed, "Variational Inference with Normalizing Flows".
   * The parameters are w, u and b. To keep the map invertible, u' is u moved along w until w.u' =
   * elu(w.u), which is above -1.
   */
  PLANAR {
    @Override
    int parameters(int width) {
      return 2 * width + 1;
    }

    @Override
    double forward(float[] parameters, int w, double[] z, double[] out) {
      int u = w + z.length * PANEL;
      double overlap = dot(parameters, w, u, z.length);
      double shift = (elu(overlap) - overlap) / squaredNorm(parameters, w, z.length);
      double tanh = Math.tanh(dot(parameters, w, z) + parameters[u + z.length * PANEL]);
      for (int k = 0; k < z.length; k++) {
        out[k] = z[k] + tanh * (parameters[u + k * PANEL] + shift * parameters[w + k * PANEL]);
      }
      return Math.log1p((1 - tanh * tanh) * elu(overlap));
    }

    @Override
    void backward(float[] parameters, float[] sums, int w, double[] z, double[] by, double weight) {
      int u = w + z.length * PANEL;
      int b = u + z.length * PANEL;
      double overlap = dot(parameters, w, u, z.length);
      double bounded = elu(overlap);
      double boundedSlope = Math.min(bounded, 0) + 1;
      double norm = squaredNorm(parameters, w, z.length);
      double shift = (bounded - overlap) / norm;
      double tanh = Math.tanh(dot(parameters, w, z) + parameters[b]);
      double slope = 1 - tanh * tanh;
      double byDeterminant = weight / (1 + slope * bounded);
      double alongW = dot(parameters, w, by);
      double byTanh = dot(parameters, u, by) + shift * alongW - 2 * tanh * bounded * byDeterminant;
      double byArgument = slope * byTanh;
      double byShift = tanh * alongW / norm;
      double byOverlap = byDeterminant * slope * boundedSlope + byShift * (boundedSlope - 1);
      for (int k = 0, at = 0; k < z.length; k++, at += PANEL) {
        double throughShift = shift * (tanh * by[k] - 2 * byShift * parameters[w + at]);
        sums[w + at] += (float) (byArgument * z[k] + byOverlap * parameters[u + at] + throughShift);
        sums[u + at] += (float) (tanh * by[k] + byOverlap * parameters[w + at]);
        by[k] += byArgument * parameters[w + at];
      }
      sums[b] += (float) byArgument;
    }
  },

  /**
   * The reflection along a vector v, which keeps volumes, from Tomczak and Welling, "Improving
   * Variational Auto-Encoders using Householder Flow".
   */
  HOUSEHOLDER {
    @Override
    int parameters(int width) {
      return width;
    }

    @Override
    double forward(float[] parameters, int v, double[] z, double[] out) {
      double reach = 2 * dot(parameters, v, z) / squaredNorm(parameters, v, z.length);
      for (int k = 0; k < z.length; k++) {
        out[k] = z[k] - reach * parameters[v + k * PANEL];
      }
      return 0;
    }

    @Override
    void backward(float[] parameters, float[] sums, int v, double[] z, double[] by, double weight) {
      double norm = squaredNorm(parameters, v, z.length);
      double reach = 2 * dot(parameters, v, z) / norm;
      double back = 2 * dot(parameters, v, by) / norm;
      for (int k = 0, at = v; k < z.length; k++, at += PANEL) {
        sums[at] -= (float) (reach * by[k] + back * (z[k] - reach * parameters[at]));
        by[k] -= back * parameters[at];
      }
    }
  };

  /** Makes a map along the zero vector the identity. */
  private static final double MIN_SQUARED_NORM = 1e-20;

  /** How many parameters one map of this many latents has. */
  abstract int parameters(int width);

  /** Maps z, and returns the log of the Jacobian's determinant. */
  abstract double forward(float[] parameters, int at, double[] z, double[] out);

  /**
   * Adds the parameters' gradient to {@code sums}, which is laid out as they are.
   *
   * @param by the gradient with respect to the map's output; on return, to its input z
   * @param weight the derivative with respect to the log determinant
   */
  abstract void backward(
      float[] parameters, float[] sums, int at, double[] z, double[] by, double weight);

  private static double elu(double x) {
    return x < 0 ? Math.expm1(x) : x;
  }

  private static double squaredNorm(float[] parameters, int at, int width) {
    return dot(parameters, at, at, width) + MIN_SQUARED_NORM;
  }

  private static double dot(float[] parameters, int first, int second, int width) {
    double sum = 0;
    for (int at = 0; at < width * PANEL; at += PANEL) {
      sum += (double) parameters[first + at] * parameters[second + at];
    }
    return sum;
  }

  private static double dot(float[] parameters, int at, double[] vector) {
    double sum = 0;
    for (int k = 0; k < vector.length; k++) {
      sum += parameters[at + k * PANEL] * vector[k];
    }
    return sum;
  }
}
