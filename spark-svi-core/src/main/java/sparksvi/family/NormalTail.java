package sparksvi.family;

import java.util.List;
import org.apache.commons.numbers.gamma.Erfcx;
import sparksvi.internal.kernel.Require;
import sparksvi.math.RandomStream;

/** The standard normal distribution above a positive cutoff, which is its parameter. */
public record NormalTail(double cutoff) implements Family<NormalTail> {
  public NormalTail {
    Require.positive("A normal tail's cutoff", cutoff);
  }

  /** Returns the mean, which is also the density at the cutoff. */
  public double mean() {
    return Math.sqrt(2 / Math.PI) / Erfcx.value(cutoff / Math.sqrt(2));
  }

  @Override
  public Link link() {
    return Link.IDENTITY;
  }

  @Override
  public double[] parameters() {
    return new double[] {cutoff};
  }

  @Override
  public List<Constraint> constraints() {
    return List.of(Constraint.POSITIVE);
  }

  @Override
  public NormalTail withParameters(double... parameters) {
    return new NormalTail(Require.length("A normal tail's parameters", 1, parameters)[0]);
  }

  /** Below a cutoff of 1/2 plain rejection accepts more often than Marsaglia's tail method. */
  @Override
  public double[] draw(RandomStream random) {
    while (true) {
      if (cutoff < 0.5) {
        double z = Math.abs(random.nextGaussian());
        if (z > cutoff) {
          return new double[] {z};
        }
      } else {
        double z = Math.hypot(cutoff, Math.sqrt(2 * random.nextExponential()));
        if (random.nextOpenUniform() * z < cutoff) {
          return new double[] {z};
        }
      }
    }
  }

  @Override
  public double entropy() {
    return (1 + cutoff * (mean() - cutoff)) / 2 - Math.log(mean());
  }

  @Override
  public double linkedEntropy() {
    return entropy();
  }

  @Override
  public double[] linkedEntropyGradient() {
    return new double[] {mean() * (cutoff * (mean() - cutoff) - 1) / 2};
  }
}
