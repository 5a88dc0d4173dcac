package sparksvi.internal.models.poisson;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksvi.math.RandomStream;

class OverlapsTest {
  @ParameterizedTest
  @CsvSource({"1,1", "7,64", "64,65", "113,150"})
  void productsMatchTheDefinition(int width, int groups) {
    RandomStream random = RandomStream.of(1);
    float[] amounts = new float[groups * width];
    for (int i = 0; i < amounts.length; i++) {
      amounts[i] = (float) random.nextExponential();
    }
    Overlaps overlaps = new Overlaps(width);
    overlaps.add(amounts, groups);

    for (int pair = 0; pair < width * width; pair++) {
      double expected = 0;
      for (int at = 0; at < amounts.length; at += width) {
        expected += Math.sqrt(amounts[at + pair / width] * amounts[at + pair % width]);
      }
      assertThat((double) overlaps.products()[pair]).isCloseTo(expected, withinPercentage(1e-3));
    }
  }
}
