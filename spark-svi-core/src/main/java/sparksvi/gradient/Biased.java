package sparksvi.gradient;

import sparksvi.family.Family;
import sparksvi.math.RandomStream;

/** Labels an estimator as biased. */
record Biased<F extends Family<F>>(GradientEstimator<F> estimator) implements GradientEstimator<F> {
  @Override
  public Draw draw(F q, RandomStream random) {
    return estimator.draw(q, random);
  }

  @Override
  public boolean isBiased() {
    return true;
  }
}
