package sparksvi.family;

import java.util.List;
import sparksvi.math.RandomStream;

/**
 * One member of a variational family. Every gradient in this library is taken with respect to
 * {@link #parameters()}, in their order, which each family documents.
 *
 * @param <F> the family itself
 */
public interface Family<F extends Family<F>> {
  /** How a fit may move a parameter. */
  enum Constraint {
    /** Any real number. */
    REAL,
    /** A positive number, which is stepped in its logarithm. */
    POSITIVE,
    /**
     * A positive number that also takes one step in common with the other concentrations. The data
     * fix their ratios far more tightly than their sum, which separate steps would barely move.
     */
    CONCENTRATION,
    /** A parameter that has a gradient but is not stepped, such as an end of the support. */
    FIXED
  }

  /** Returns the length of a draw. */
  default int dimension() {
    return 1;
  }

  /** Returns the scale of the draws. */
  Link link();

  /** Returns a copy of the parameters. */
  double[] parameters();

  /** Returns the constraint on each parameter. */
  List<Constraint> constraints();

  /** Returns the member of this family that has the given parameters. */
  F withParameters(double... parameters);

  /** Returns a draw on the link scale. */
  double[] draw(RandomStream random);

  /** Returns the entropy of the value z, in nats. */
  double entropy();

  /**
   * Returns the entropy of the linked draw x: {@link #entropy()} less the mean log Jacobian.
   *
   * <p>The ELBO is the same on either scale, but far less noisy on this one when shapes are small,
   * because the sampled log Jacobian cancels most of a sparse prior's {@code (shape - 1) log z}.
   */
  double linkedEntropy();

  /** Returns the gradient of {@link #linkedEntropy()}. */
  double[] linkedEntropyGradient();
}
