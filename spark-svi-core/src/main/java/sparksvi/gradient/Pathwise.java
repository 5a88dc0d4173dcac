package sparksvi.gradient;

import static sparksvi.internal.kernel.SpecialFunctions.logSumExp;

import java.util.Arrays;
import sparksvi.family.Dirichlet;
import sparksvi.family.MultivariateNormal;
import sparksvi.family.TruncatedNormal;
import sparksvi.family.Univariate;
import sparksvi.internal.kernel.PathwiseDerivatives;
import sparksvi.math.RandomStream;

/**
 * The estimators of Jankowiak and Obermeyer, "Pathwise Derivatives Beyond the Reparameterization
 * Trick". Their velocities carry the whole gradient, so they are unbiased with no correction, and a
 * constant added to f changes nothing.
 */
public final class Pathwise {
  private Pathwise() {}

  /** For the gamma, the beta, Student's t, a mixture and any other univariate family. */
  public static <F extends Univariate<F>> GradientEstimator<F> univariate() {
    return (q, random) -> {
      double x = q.draw(random)[0];
      return uncorrected(x, q.velocity(x));
    };
  }

  public static GradientEstimator<TruncatedNormal> truncatedNormal() {
    return (q, random) -> {
      double z = q.draw(random)[0];
      return uncorrected(z, q.velocity(z));
    };
  }

  /** Moves each proportion as its beta marginal would: equation 46 of the paper's supplement. */
  public static GradientEstimator<Dirichlet> dirichlet() {
    return Pathwise::drawDirichlet;
  }

  /**
   * The optimal-transport (OMT) gradient, whose velocity is the one without rotation. It takes
   * O(D^3) time and O(D^2) memory, and needs Breeze, which Spark brings, on the class path.
   */
  public static GradientEstimator<MultivariateNormal> optimalTransport() {
    return new OptimalTransport();
  }

  private static Draw uncorrected(double x, double[] velocity) {
    return Draw.scalar(x, velocity, new double[velocity.length]);
  }

  private static Draw drawDirichlet(Dirichlet q, RandomStream random) {
    double[] logs = q.draw(random);
    double[] alphas = q.parameters();
    double total = Arrays.stream(alphas).sum();
    double[] velocities = new double[logs.length];
    for (int k = 0; k < logs.length; k++) {
      // Subtraction would lose the others' sum when k holds nearly everything.
      double logRest =
          logs[k] < -0.5 ? Math.log1p(-Math.exp(logs[k])) : logSumExp(without(logs, k));
      double rest =
          alphas[k] < total / 2 ? total - alphas[k] : Arrays.stream(without(alphas, k)).sum();
      velocities[k] = PathwiseDerivatives.dLogitBetaDAlpha(alphas[k], rest, logs[k] - logRest);
    }
    return GammaSource.onSimplex(logs, velocities, new double[logs.length]);
  }

  /** Returns the values but one, in another order. */
  private static double[] without(double[] values, int index) {
    double[] swapped = values.clone();
    swapped[index] = values[0];
    return Arrays.copyOfRange(swapped, 1, values.length);
  }
}
