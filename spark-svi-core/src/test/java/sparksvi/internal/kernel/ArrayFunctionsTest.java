package sparksvi.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.Oracle;

/** The excess forms against the reference values: x, logGamma, digamma, trigamma, tetragamma. */
class ArrayFunctionsTest {
  private final ArrayFunctions functions = new ArrayFunctions(Kernels.best());

  private interface Kernel {
    void apply(float[] x, float[] out, int n);
  }

  @Test
  void gammaFunctionsKeepTheirErrorBounds() {
    for (double[] row : Oracle.SPECIAL_FUNCTIONS.rows()) {
      double x = row[0];
      if (x < 1e-4 || x > 1e7) {
        continue;
      }
      assertThat(at(functions::digammaExcess, x))
          .isCloseTo(row[2] - Math.log(x), withinPercentage(1e-3));
      assertThat(at(Kernels.best()::trigammaExcess, x))
          .isCloseTo(x * (x * row[3] - 1), within(1e-5));
      assertThat(at(functions::scaledTetragamma, x))
          .isCloseTo(-x * x * row[4], withinPercentage(1e-3));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {-50, -17, -1, 0, 1e-3, 20, 1e6})
  void softplusIsAccurateInBothTails(double x) {
    double expected = Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
    assertThat(at(functions::softplus, x)).isCloseTo(expected, withinPercentage(1e-4));
  }

  private static double at(Kernel kernel, double x) {
    float[] in = Tiles.tile();
    float[] out = Tiles.tile();
    in[0] = (float) x;
    kernel.apply(in, out, 1);
    return out[0];
  }
}
