package sparksvi.family;

import java.util.List;
import sparksvi.internal.kernel.Require;
import sparksvi.math.RandomStream;

/**
 * The Nakagami distribution, the square root of a gamma, drawn as log z. Its parameters are the
 * shape and the spread, which is the mean of z squared.
 */
public record Nakagami(double shape, double spread) implements Family<Nakagami> {
  public Nakagami {
    Require.positive("A Nakagami's shape", shape);
    Require.positive("A Nakagami's spread", spread);
  }

  /** Returns KL(this || other). */
  public double klDivergence(Nakagami other) {
    return square().klDivergence(other.square());
  }

  @Override
  public Link link() {
    return Link.LOG;
  }

  @Override
  public double[] parameters() {
    return new double[] {shape, spread};
  }

  @Override
  public List<Constraint> constraints() {
    return List.of(Constraint.POSITIVE, Constraint.POSITIVE);
  }

  @Override
  public Nakagami withParameters(double... parameters) {
    Require.length("A Nakagami's parameters", 2, parameters);
    return new Nakagami(parameters[0], parameters[1]);
  }

  @Override
  public double[] draw(RandomStream random) {
    return new double[] {square().draw(random)[0] / 2};
  }

  @Override
  public double entropy() {
    return linkedEntropy() + square().meanLog() / 2;
  }

  @Override
  public double linkedEntropy() {
    return square().linkedEntropy() - Math.log(2);
  }

  @Override
  public double[] linkedEntropyGradient() {
    return square().linkedEntropyGradient();
  }

  private Gamma square() {
    return Gamma.withMean(shape, spread);
  }
}
