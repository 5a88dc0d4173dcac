package sparksvi.inference;

/** A term of a model's log joint density, with its gradient. */
@FunctionalInterface
public interface LogDensity {
  /**
   * Returns the term's value at {@code point} and writes its gradient there.
   *
   * @param point the coordinates of the term's latents, joined in the order in which it lists them
   * @param gradient zeros of the same length, which may stay zero if every one of those latents
   *     uses the score-function estimator
   */
  double evaluate(double[] point, double[] gradient);
}
