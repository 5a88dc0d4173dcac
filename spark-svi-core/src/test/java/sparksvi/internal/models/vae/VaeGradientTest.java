package sparksvi.internal.models.vae;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import sparksvi.gradient.AntitheticSampler;
import sparksvi.gradient.MomentSampler;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.models.vae.VaeModel.Code;
import sparksvi.internal.models.vae.VaeModel.Data;
import sparksvi.internal.models.vae.VaeModel.EmissionKind;
import sparksvi.internal.models.vae.VaeModel.Sampling;
import sparksvi.math.RandomStream;

/** With its noise held fixed, the bound is a function of the weights that can be differenced. */
class VaeGradientTest {
  private static final long KEY = 5;

  /** Long steps suffer from curvature and short ones from rounding. One of them must agree. */
  private static final float[] STEPS = {5e-3f, 2e-2f, 1.5e-3f, 5e-4f};

  private static final RowBlock ROWS =
      Rig.block(
          new float[] {0, 255, 128, 30},
          new float[] {255, Float.NaN, 0, 200},
          new float[] {1, 254, 90, 0});

  static List<VaeModel> models() {
    AntitheticSampler[] samplers = {
      null,
      AntitheticSampler.hawkinsWixley(MomentSampler.MARSAGLIA),
      AntitheticSampler.exact(MomentSampler.CHENG)
    };
    List<VaeModel> models = new ArrayList<>();
    for (Code code : Rig.codes(3)) {
      for (EmissionKind likelihood : EmissionKind.values()) {
        for (boolean weighted : new boolean[] {false, true}) {
          Sampling sampling = new Sampling(4, samplers[models.size() % 3], weighted);
          models.add(
              Rig.model(
                  new Data(4, likelihood, 255, 0),
                  new Architecture.Perceptron(List.of(5, 4)),
                  code,
                  sampling));
        }
      }
    }
    return models;
  }

  @ParameterizedTest
  @MethodSource("models")
  void everyWeightsGradientMatchesFiniteDifferences(VaeModel model) {
    assertEveryWeightMatches(awayFromKinks(model, 0.4), ROWS, 2e-3);
  }

  static List<Architecture> wideNetworks() {
    return List.of(
        new Architecture.Perceptron(List.of(67, 64)),
        new Architecture.Convolutional(List.of(27, 70), 10));
  }

  /** Rows, inputs and units all spill over a panel, and 64 units put the bias in one of its own. */
  @ParameterizedTest
  @MethodSource("wideNetworks")
  void gradientIsRightAcrossPanelsWithBothKernels(Architecture network) {
    RowBlock rows = randomRows(70, 130);
    Data data = new Data(130, EmissionKind.BERNOULLI, 1, 0);
    Rig rig =
        awayFromKinks(
            Rig.model(data, network, Rig.codes(3).get(0), new Sampling(2, null, false)), 0.4);
    float[][] gradient = rig.gradient(rows, KEY, Kernels.best());
    float[][] scalar = rig.gradient(rows, KEY, Kernels.scalar());
    for (int global = 0; global < gradient.length; global++) {
      for (int i = 0; i < scalar[global].length; i++) {
        float expected = scalar[global][i];
        assertThat(gradient[global][i])
            .isCloseTo(expected, within(1e-3f + 1e-5f * Math.abs(expected)));
      }
      int size = gradient[global].length;
      for (int i : new int[] {0, size / 3, size / 2, Math.max(0, size - 2), size - 1}) {
        assertMatches(rig, rows, global, i, gradient[global][i], 0.03);
      }
    }
  }

  /** The picture's odd height and even width cut windows short in both ways. */
  @ParameterizedTest
  @EnumSource
  void everyConvolutionsGradientMatchesFiniteDifferences(EmissionKind likelihood) {
    Architecture network = new Architecture.Convolutional(List.of(4, 3, 3), 6);
    Data data = new Data(5 * 6, likelihood, 1, 0);
    RowBlock rows = randomRows(3, data.columns());
    VaeModel model = Rig.model(data, network, Rig.codes(3).get(0), new Sampling(2, null, false));
    // A narrow logistic's bound is larger and more curved, so it takes smaller weights.
    boolean isLogistic = likelihood == EmissionKind.LOGISTIC;
    assertEveryWeightMatches(
        awayFromKinks(model, isLogistic ? 0.55 : 0.8), rows, isLogistic ? 1e-2 : 2e-3);
  }

  private static void assertEveryWeightMatches(Rig rig, RowBlock rows, double rounding) {
    float[][] gradient = rig.gradient(rows, KEY, Kernels.best());
    for (int global = 0; global < gradient.length; global++) {
      double largest = 0;
      for (int i = 0; i < gradient[global].length; i++) {
        assertMatches(rig, rows, global, i, gradient[global][i], rounding);
        largest = Math.max(largest, Math.abs(gradient[global][i]));
      }
      assertThat(largest)
          .as("largest in %s", rig.latents.get(global).name())
          .isGreaterThan(5 * rounding);
    }
  }

  private static RowBlock randomRows(int rows, int columns) {
    RandomStream random = RandomStream.of(1);
    float[][] values = new float[rows][columns];
    for (float[] row : values) {
      for (int column = 0; column < row.length; column++) {
        row[column] = random.nextFloat();
      }
    }
    return Rig.block(values);
  }

  private static void assertMatches(
      Rig rig, RowBlock rows, int global, int index, double gradient, double rounding) {
    float[] weights = rig.weights[global];
    float weight = weights[index];
    double tolerance = rounding + 5e-3 * Math.abs(gradient);
    double error = Double.POSITIVE_INFINITY;
    for (int i = 0; i < STEPS.length && error > tolerance; i++) {
      weights[index] = weight + STEPS[i];
      double above = Arrays.stream(rig.bounds(rows, KEY)).sum();
      weights[index] = weight - STEPS[i];
      double below = Arrays.stream(rig.bounds(rows, KEY)).sum();
      error = Math.min(error, Math.abs((above - below) / (2 * STEPS[i]) - gradient));
    }
    weights[index] = weight;
    assertThat(error)
        .as("error of %s[%d] = %g", rig.latents.get(global).name(), index, gradient)
        .isLessThanOrEqualTo(tolerance);
  }

  /** No difference may cross a rectifier's kink, so biases hold each unit firmly on or off. */
  private static Rig awayFromKinks(VaeModel model, double spread) {
    Rig rig = new Rig(model, spread);
    for (LatentMatrix latent : rig.latents) {
      float[] biases =
          latent.name().matches(".*\\dBias") ? rig.weights(latent.name()) : new float[0];
      for (int unit = 0; unit < biases.length; unit++) {
        biases[unit] = unit % 3 == 1 ? -4 : 2.5f;
      }
    }
    return rig;
  }
}
