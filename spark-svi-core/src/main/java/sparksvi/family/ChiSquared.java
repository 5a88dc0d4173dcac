package sparksvi.family;

import java.util.List;
import sparksvi.internal.kernel.Require;
import sparksvi.math.RandomStream;

/** The chi-squared distribution, drawn as log z. Its parameter is the degrees of freedom. */
public record ChiSquared(double degrees) implements Family<ChiSquared> {
  public ChiSquared {
    Require.positive("A chi-squared's degrees of freedom", degrees);
  }

  /** Returns KL(this || other). */
  public double klDivergence(ChiSquared other) {
    return asGamma().klDivergence(other.asGamma());
  }

  @Override
  public Link link() {
    return Link.LOG;
  }

  @Override
  public double[] parameters() {
    return new double[] {degrees};
  }

  @Override
  public List<Constraint> constraints() {
    return List.of(Constraint.POSITIVE);
  }

  @Override
  public ChiSquared withParameters(double... parameters) {
    return new ChiSquared(Require.length("A chi-squared's parameters", 1, parameters)[0]);
  }

  @Override
  public double[] draw(RandomStream random) {
    return asGamma().draw(random);
  }

  @Override
  public double entropy() {
    return asGamma().entropy();
  }

  @Override
  public double linkedEntropy() {
    return asGamma().linkedEntropy();
  }

  @Override
  public double[] linkedEntropyGradient() {
    return new double[] {asGamma().linkedEntropyGradient()[0] / 2};
  }

  private Gamma asGamma() {
    return new Gamma(degrees / 2, 0.5);
  }
}
