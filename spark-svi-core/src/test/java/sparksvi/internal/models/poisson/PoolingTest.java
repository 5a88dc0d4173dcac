package sparksvi.internal.models.poisson;

import static org.apache.commons.math3.special.Gamma.logGamma;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import sparksvi.internal.models.poisson.Pooling.FactorPair;

class PoolingTest {
  @Test
  void gainsAreTheChangesInLogGamma() {
    float shape = 0.06f;
    float[] counts = {0, 0, 5, 0.01f, 0.2f, 0, 3, 0.5f, 40, 900, 250, 1e-4f};
    List<FactorPair> pairs = List.of(new FactorPair(1, 0), new FactorPair(2, 0));
    float[] gains = new float[pairs.size()];

    new Pooling(3, pairs).addGains(counts, 4, shape, gains);

    for (int pair = 0; pair < gains.length; pair++) {
      double exact = 0;
      for (int at = 0; at < counts.length; at += 3) {
        double a = counts[at + pairs.get(pair).smaller()];
        double b = counts[at + pairs.get(pair).larger()];
        exact +=
            logGamma(shape + a + b) - logGamma(shape + a) - logGamma(shape + b) + logGamma(shape);
      }
      assertThat((double) gains[pair]).isCloseTo(exact, within(0.01));
    }
  }
}
