package sparksvi.internal.models.vae;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static sparksvi.internal.kernel.Kernels.PANEL;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.Site;
import sparksvi.internal.models.vae.ConvolutionLayer.ConvolutionShape;
import sparksvi.internal.models.vae.ConvolutionLayer.Grid;
import sparksvi.internal.models.vae.ConvolutionLayer.Windows;
import sparksvi.math.RandomStream;

/** Finite differences would pass for any linear map, so this holds the map to its definition. */
class ConvolutionLayerTest {
  private final RandomStream random = RandomStream.of(3);

  @ParameterizedTest
  @CsvSource({
    "32,32,2,false",
    "32,32,2,true",
    "7,4,2,false",
    "7,4,2,true",
    "1,1,2,true",
    "5,6,1,true"
  })
  void forwardIsTheSumOverEachWindow(int height, int width, int stride, boolean isTransposed) {
    Grid fine = new Grid(height, width, 3);
    Windows windows = stride == 2 ? Windows.halving(fine, 5) : Windows.keeping(fine, 5);
    Grid coarse = windows.coarse();
    ConvolutionShape shape = new ConvolutionShape("layer", windows, isTransposed, 1, 0);
    float[] weights = noise(coarse.channels() * windows.taps());
    float[] biases = noise(shape.target().channels());
    float[] input = noise((isTransposed ? coarse : fine).units() * PANEL);
    Layer layer = shape.build(List.of(site(weights), site(biases)).iterator(), Kernels.best());

    layer.forward(input, PANEL);

    double[] expected = new double[layer.output.length];
    for (int coarseUnit = 0; coarseUnit < coarse.units(); coarseUnit++) {
      int place = coarseUnit / coarse.channels();
      for (int tap = 0; tap < windows.taps(); tap++) {
        int y = place / coarse.width() * stride + tap / fine.channels() / windows.side() - 1;
        int x = place % coarse.width() * stride + tap / fine.channels() % windows.side() - 1;
        int fineUnit = (y * width + x) * fine.channels() + tap % fine.channels();
        float weight = weights[coarseUnit % coarse.channels() * windows.taps() + tap];
        for (int row = 0; row < PANEL && y >= 0 && y < height && x >= 0 && x < width; row++) {
          expected[(isTransposed ? fineUnit : coarseUnit) * PANEL + row] +=
              weight * input[(isTransposed ? coarseUnit : fineUnit) * PANEL + row];
        }
      }
    }
    for (int cell = 0; cell < expected.length; cell++) {
      double bias = biases[cell / PANEL % biases.length];
      assertThat((double) layer.output[cell]).isCloseTo(expected[cell] + bias, within(1e-4));
    }
  }

  private float[] noise(int size) {
    float[] values = new float[size];
    for (int i = 0; i < size; i++) {
      values[i] = (float) random.nextGaussian();
    }
    return values;
  }

  private static Site site(float[] values) {
    return new Site(values, Site.UNWANTED, Site.UNWANTED, Site.UNWANTED, Site.UNWANTED);
  }
}
