package sparksvi.internal.family;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.Oracle;
import sparksvi.internal.kernel.Tiles;

class ShapeTermsTest {
  @ParameterizedTest
  @ValueSource(floats = {0.1f, 1, 2})
  void valuesMatchTheReferenceLogGammaAndDigamma(float priorShape) {
    float[] shape = Tiles.tile();
    float[] scale = Tiles.tile();
    float[] out = Tiles.tile();
    scale[0] = 0.25f;
    for (double[] row : Oracle.SPECIAL_FUNCTIONS.rows()) {
      double a = row[0];
      if (a < 1e-4 || a > 1e7) {
        continue;
      }
      shape[0] = (float) a;
      new ShapeTerms().value(shape, new float[] {priorShape}, scale, out, 1);

      double term = row[1] - a * Math.log(a) + a + (priorShape - a) * (row[2] - Math.log(a));
      double expected = term + priorShape * Math.log(scale[0]);
      // A tiny shape gives a large term, which a float holds only to a few parts in 1e7.
      assertThat((double) out[0]).isCloseTo(expected, within(1e-5 + 3e-7 * Math.abs(expected)));
    }
  }
}
