package sparksvi.family;

import java.util.List;
import sparksvi.internal.kernel.Require;
import sparksvi.math.RandomStream;

/**
 * The F distribution, a ratio of two gammas of mean 1, drawn as log z. Its parameters are the
 * numerator's and the denominator's degrees of freedom.
 */
public record FisherF(double numeratorDegrees, double denominatorDegrees)
    implements Family<FisherF> {
  public FisherF {
    Require.positive("An F distribution's numerator degrees of freedom", numeratorDegrees);
    Require.positive("An F distribution's denominator degrees of freedom", denominatorDegrees);
  }

  @Override
  public Link link() {
    return Link.LOG;
  }

  @Override
  public double[] parameters() {
    return new double[] {numeratorDegrees, denominatorDegrees};
  }

  @Override
  public List<Constraint> constraints() {
    return List.of(Constraint.POSITIVE, Constraint.POSITIVE);
  }

  @Override
  public FisherF withParameters(double... parameters) {
    Require.length("An F distribution's parameters", 2, parameters);
    return new FisherF(parameters[0], parameters[1]);
  }

  @Override
  public double[] draw(RandomStream random) {
    double shift = Math.log(denominatorDegrees / numeratorDegrees);
    return new double[] {unshifted().draw(random)[0] + shift};
  }

  @Override
  public double entropy() {
    return linkedEntropy()
        + Gamma.withMean(numeratorDegrees / 2, 1).meanLog()
        - Gamma.withMean(denominatorDegrees / 2, 1).meanLog();
  }

  @Override
  public double linkedEntropy() {
    return unshifted().linkedEntropy();
  }

  @Override
  public double[] linkedEntropyGradient() {
    double[] gradient = unshifted().linkedEntropyGradient();
    return new double[] {gradient[0] / 2, gradient[1] / 2};
  }

  /** The beta whose logit is log z, but for a shift. */
  private Beta unshifted() {
    return new Beta(numeratorDegrees / 2, denominatorDegrees / 2);
  }
}
