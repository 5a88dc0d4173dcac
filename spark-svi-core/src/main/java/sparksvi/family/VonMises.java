package sparksvi.family;

import java.util.List;
import sparksvi.internal.kernel.Require;
import sparksvi.math.RandomStream;

/**
 * The von Mises distribution of an angle. Its parameters are the direction and the concentration.
 * Draws lie within pi of the direction, so a function of them should have period 2 pi.
 */
public record VonMises(double direction, double concentration) implements Family<VonMises> {
  /** From here the Bessel functions' asymptotic series reaches full precision. */
  private static final double ASYMPTOTIC_FROM = 25;

  public VonMises {
    Require.finite("A von Mises direction", direction);
    Require.positive("A von Mises concentration", concentration);
  }

  /** Returns the mean cosine of a draw's angle to the direction. */
  public double meanCosine() {
    return scaledBessel(1) / scaledBessel(0);
  }

  /** Returns KL(this || other). */
  public double klDivergence(VonMises other) {
    return crossEntropy(other) - entropy();
  }

  @Override
  public Link link() {
    return Link.IDENTITY;
  }

  @Override
  public double[] parameters() {
    return new double[] {direction, concentration};
  }

  @Override
  public List<Constraint> constraints() {
    return List.of(Constraint.REAL, Constraint.POSITIVE);
  }

  @Override
  public VonMises withParameters(double... parameters) {
    Require.length("A von Mises distribution's parameters", 2, parameters);
    return new VonMises(parameters[0], parameters[1]);
  }

  /**
   * Best and Fisher's sampler ("Efficient Simulation of the von Mises Distribution"). Its wrapped
   * Cauchy proposal is written with half angles, since the arccosine loses narrow distributions.
   */
  @Override
  public double[] draw(RandomStream random) {
    double twice = 2 * concentration;
    double least = (1 + 1 / (Math.hypot(1, twice) + twice)) / 2;
    double width = Math.sqrt(least / (least + twice));
    while (true) {
      double half = Math.atan(width * Math.tan(Math.PI * (random.nextOpenUniform() - 0.5)));
      double excess = least + twice * Math.sin(half) * Math.sin(half);
      if (random.nextExponential() > excess - 1 - Math.log(excess)) {
        return new double[] {direction + 2 * half};
      }
    }
  }

  @Override
  public double entropy() {
    return crossEntropy(this);
  }

  @Override
  public double linkedEntropy() {
    return entropy();
  }

  @Override
  public double[] linkedEntropyGradient() {
    double cosine = meanCosine();
    return new double[] {0, cosine - concentration * (1 - cosine * cosine)};
  }

  private double crossEntropy(VonMises other) {
    double agreement = meanCosine() * Math.cos(direction - other.direction);
    return Math.log(2 * Math.PI * other.scaledBessel(0)) + other.concentration * (1 - agreement);
  }

  /** Returns {@code exp(-x) I_order(x)} at the concentration, by DLMF 10.25.2 or 10.40.1. */
  private double scaledBessel(int order) {
    double x = concentration;
    boolean small = x < ASYMPTOTIC_FROM;
    double term = small ? Math.exp(-x) * Math.pow(x / 2, order) : 1 / Math.sqrt(2 * Math.PI * x);
    double sum = term;
    for (int k = 1; Math.abs(term) > 1e-17 * sum; k++) {
      double odd = 2 * k - 1;
      term *= small ? x * x / (4.0 * k * (k + order)) : (odd * odd - 4 * order) / (8 * k * x);
      sum += term;
    }
    return sum;
  }
}
