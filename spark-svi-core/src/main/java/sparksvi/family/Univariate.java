package sparksvi.family;

/**
 * A family of one variable whose support does not depend on its parameters. Its functions take and
 * describe the linked draw x. They are all that the pathwise and score-function estimators need,
 * and all that a {@link Mixture} needs of its components.
 *
 * @param <F> the family itself
 */
public interface Univariate<F extends Univariate<F>> extends Family<F> {
  /** Returns the log density of x, which includes the link's Jacobian. */
  double logDensity(double x);

  /** Returns the probability of a draw below x. */
  double cumulative(double x);

  /** Returns the gradient of {@link #logDensity} with respect to the parameters. */
  double[] score(double x);

  /** Returns how x moves with each parameter when its quantile is held fixed. */
  double[] velocity(double x);
}
