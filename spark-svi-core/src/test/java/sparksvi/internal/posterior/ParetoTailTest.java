package sparksvi.internal.posterior;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ParetoTailTest {
  /** The weights are exact quantiles, so only the prior's 10 weights among 200 move the shape. */
  @ParameterizedTest
  @ValueSource(doubles = {-0.5, 0.2, 0.7, 1.2})
  void itFindsTheShapeOfAParetoTailAndLeavesItsQuantiles(double shape) {
    double[] exact =
        IntStream.range(0, 4000)
            .mapToDouble(i -> (Math.pow((i + 0.5) / 4000, -shape) - 1) / shape)
            .toArray();
    double[] weights = exact.clone();

    assertThat(ParetoTail.smooth(weights)).isCloseTo((190 * shape + 5) / 200, within(0.03));
    assertThat(weights[100] / exact[100]).isCloseTo(1, within(0.03));
    assertThat(Arrays.copyOfRange(weights, 190, 4000))
        .isEqualTo(Arrays.copyOfRange(exact, 190, 4000));
  }
}
