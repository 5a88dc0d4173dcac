package sparksvi.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.MonteCarlo;
import sparksvi.family.Gamma;
import sparksvi.family.Normal;

class ArraySamplerTest {
  private static final int TILES = 40;

  @ParameterizedTest
  @ValueSource(floats = {1e-3f, 0.01f, 0.1f, 0.5f, 1, 3, 30, 1e3f, 1e5f})
  void gammaDrawsFitTheirDistribution(float shape) {
    float[] shapes = Tiles.tile();
    Arrays.fill(shapes, shape);
    for (Kernels kernels : List.of(Kernels.best(), Kernels.scalar())) {
      ArraySampler sampler = new ArraySampler(kernels);
      double[] ratios =
          draws((positions, out) -> sampler.logGammaRatio(7, positions, shapes, out, Tiles.SIZE));
      double[] logs =
          Arrays.stream(ratios).map(ratio -> ratio + Math.log(shape + 2.0 / 3)).toArray();
      MonteCarlo.assertDistribution(logs, new Gamma(shape, 1)::cumulative);
    }
  }

  @Test
  void normalDrawsFitTheirDistribution() {
    ArraySampler sampler = new ArraySampler(Kernels.best());
    double[] draws = draws((positions, out) -> sampler.normal(8, positions, out, Tiles.SIZE));
    MonteCarlo.assertDistribution(draws, new Normal(0, 1)::cumulative);
  }

  @Test
  void drawsAreUncorrelatedAcrossPositionsAndKeys() {
    ArraySampler sampler = new ArraySampler(Kernels.best());
    double[] first = draws((positions, out) -> sampler.normal(1, positions, out, Tiles.SIZE));
    double[] second = draws((positions, out) -> sampler.normal(2, positions, out, Tiles.SIZE));
    int[] next = {0};
    MonteCarlo.of(
            first.length - 100,
            () -> {
              int i = next[0]++;
              return new double[] {
                first[i] * first[i + 1], first[i] * first[i + 100], first[i] * second[i]
              };
            })
        .assertMean(0, 0, 0);
  }

  @Test
  void aDrawDependsOnItsPositionAndNotOnItsNeighbours() {
    ArraySampler sampler = new ArraySampler(Kernels.best());
    float[] shapes = Tiles.tile();
    Arrays.fill(shapes, 0.1f);
    int[] positions = IntStream.range(0, Tiles.SIZE).toArray();
    float[] together = Tiles.tile();
    sampler.logGammaRatio(3, positions, shapes, together, Tiles.SIZE);
    float[] alone = Tiles.tile();
    for (int position = 0; position < Tiles.SIZE; position++) {
      positions[0] = position;
      sampler.logGammaRatio(3, positions, shapes, alone, 1);
      assertThat(alone[0]).isEqualTo(together[position]);
    }
  }

  private static double[] draws(BiConsumer<int[], float[]> draw) {
    double[] all = new double[TILES * Tiles.SIZE];
    float[] out = Tiles.tile();
    for (int at = 0; at < all.length; at += Tiles.SIZE) {
      draw.accept(IntStream.range(at, at + Tiles.SIZE).toArray(), out);
      for (int i = 0; i < Tiles.SIZE; i++) {
        all[at + i] = out[i];
      }
    }
    return all;
  }
}
