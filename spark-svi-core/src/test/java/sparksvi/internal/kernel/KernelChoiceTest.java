package sparksvi.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KernelChoiceTest {
  private static final Map<String, String> HOTSPOT =
      Map.of(
          "UseCompiler",
          "true",
          "TieredCompilation",
          "true",
          "TieredStopAtLevel",
          "4",
          "UseFMA",
          "true");

  @ParameterizedTest
  @CsvSource({
    "UseCompiler, '', not HotSpot",
    "UseCompiler, false, compiler is off",
    "UseJVMCICompiler, true, Graal",
    "TieredStopAtLevel, 3, compiler is off",
    "CompilationMode, quick-only, compiler is off",
    "EnableVectorSupport, false, EnableVectorSupport",
    "UseFMA, false, multiply-add"
  })
  void eachFlagThatWouldHaveVectorsEmulatedIsAnObstacle(String flag, String value, String reason) {
    assertThat(KernelChoice.obstacle(name -> HOTSPOT.getOrDefault(name, ""))).isNull();
    assertThat(
            KernelChoice.obstacle(
                name -> name.equals(flag) ? value : HOTSPOT.getOrDefault(name, "")))
        .contains(reason);
  }

  @Test
  void bothKindsCountOnlyTheNaNsInRange() {
    float[] values = Tiles.tile();
    values[0] = Float.POSITIVE_INFINITY;
    values[16] = Float.NEGATIVE_INFINITY;
    values[3] = values[20] = values[21] = Float.NaN;

    for (Kernels kernels : List.of(Kernels.best(), Kernels.scalar())) {
      assertThat(IntStream.of(3, 4, 21, 40).map(n -> kernels.countNaN(values, n)))
          .containsExactly(0, 1, 2, 3);
    }
  }
}
