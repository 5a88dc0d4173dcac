package sparksvi.internal.score;

import java.io.Serializable;
import java.util.Iterator;
import org.apache.commons.collections4.IteratorUtils;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.model.Site;
import sparksvi.math.RandomStream;

/**
 * Draws new rows from a model's posterior predictive. A row depends only on the seed and its
 * number.
 */
public interface RowSampler extends Serializable {
  Iterator<double[]> rows(ScorerSetup setup, long seed, Iterator<Long> numbers);

  /** Returns a sampler that gives each row its own draw of the weights. */
  static RowSampler of(Likelihood likelihood) {
    return (setup, seed, numbers) -> {
      FitMethod plain = setup.method().forMeasuring();
      FitMethod seeded = new FitMethod(plain.estimator(), plain.rule(), false, seed);
      GlobalPosterior posterior =
          new GlobalPosterior(setup.model(), seeded, setup.globals().value(), 1);
      return IteratorUtils.transformedIterator(
          numbers,
          number ->
              likelihood.sample(
                  setup.model(),
                  posterior.draw(number, Site.UNWANTED),
                  RandomStream.of(seed, number)));
    };
  }
}
