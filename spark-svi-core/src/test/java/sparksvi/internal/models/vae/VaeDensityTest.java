package sparksvi.internal.models.vae;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import sparksvi.MonteCarlo;
import sparksvi.gradient.AntitheticSampler;
import sparksvi.gradient.MomentSampler;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.models.vae.VaeModel.Code;
import sparksvi.internal.models.vae.VaeModel.Data;
import sparksvi.internal.models.vae.VaeModel.EmissionKind;
import sparksvi.internal.models.vae.VaeModel.Sampling;

/** The bound's value is right too: every density in it is normalized. */
class VaeDensityTest {
  private static final Code GAUSSIAN = Rig.codes(2).get(0);

  static List<Code> codes() {
    return Rig.codes(2);
  }

  @ParameterizedTest
  @MethodSource("codes")
  void importanceWeightsAverageToThePatternsFrequencyInSamples(Code code) {
    Sampling sampling = new Sampling(200, AntitheticSampler.exact(MomentSampler.MARSAGLIA), true);
    Rig rig =
        new Rig(
            Rig.model(
                new Data(2, EmissionKind.BERNOULLI, 1, 0),
                new Architecture.Perceptron(List.of(6)),
                code,
                sampling),
            1);
    // A posterior that is wider than the prior keeps the weights' variance finite.
    Arrays.fill(rig.weights("encoderLogScale"), 0);
    Arrays.fill(rig.weights("encoderLogScaleBias"), 0.5f);
    RowBlock patterns = Rig.block(new float[][] {{0, 0}, {0, 1}, {1, 0}, {1, 1}});
    AtomicLong key = new AtomicLong();
    MonteCarlo weights =
        MonteCarlo.of(
            100,
            () ->
                Arrays.stream(rig.bounds(patterns, key.getAndIncrement()))
                    .map(Math::exp)
                    .toArray());

    int count = 40_000;
    double[] frequencies = new double[4];
    for (double[] row : rig.scorer().sample(numbers(count), 3, number -> new float[0][])) {
      frequencies[(int) (2 * row[0] + row[1])] += 1.0 / count;
    }
    for (int i = 0; i < frequencies.length; i++) {
      double error = Math.hypot(weights.standardError(i), Math.sqrt(frequencies[i] / count));
      assertThat(error).isLessThan(0.05 * frequencies[i]);
      assertThat(weights.mean()[i])
          .isCloseTo(frequencies[i], within(MonteCarlo.STANDARD_ERRORS * error));
    }
  }

  @Test
  void logisticBinsMatchTheirDefinitionAndTheSamples() {
    for (float narrowness : new float[] {-3, 0, 6}) {
      Rig rig = withNoLatents(EmissionKind.LOGISTIC);
      rig.weights("decoderMeanBias")[0] = -1;
      rig.weights("decoderScaleBias")[0] = narrowness;
      float[][] levels = new float[256][];
      Arrays.setAll(levels, level -> new float[] {level});
      double[] bounds = rig.bounds(Rig.block(levels), 0);
      double scale = Math.exp(-4.5 * sigmoid(narrowness));
      double mean = 0;
      for (int level = 0; level < 256; level++) {
        // Upper tails, which keep their precision far above the mean.
        double from = level == 0 ? 1 : sigmoid((sigmoid(-1) - level / 256.0) / scale);
        double to = level == 255 ? 0 : sigmoid((sigmoid(-1) - (level + 1) / 256.0) / scale);
        assertThat(bounds[level]).isCloseTo(Math.log(from - to), within(1e-4));
        mean += level * (from - to);
      }
      MonteCarlo.of(
              5000,
              rig.scorer().sample(numbers(5000), 3, number -> new float[0][]).iterator()::next)
          .assertMean(mean);
    }
  }

  @Test
  void greyValuesAreDrawnAfreshForEachKeyAndMissingOnesAreLeftOut() {
    Rig rig = withNoLatents(EmissionKind.BERNOULLI);
    rig.weights("decoderMeanBias")[0] = -40;
    RowBlock rows = Rig.block(new float[][] {{0}, {51}, {255}, {Float.NaN}});
    AtomicLong key = new AtomicLong();
    MonteCarlo bounds = MonteCarlo.of(2000, () -> rig.bounds(rows, key.getAndIncrement()));
    assertThat(bounds.mean()[0]).isCloseTo(0, within(1e-6));
    assertThat(bounds.mean()[1])
        .isCloseTo(-8, within(MonteCarlo.STANDARD_ERRORS * 16 / Math.sqrt(2000)));
    assertThat(bounds.variance()[1]).isGreaterThan(100);
    assertThat(bounds.mean()[2]).isCloseTo(-40, within(1e-4));
    assertThat(bounds.mean()[3]).isZero();
  }

  @Test
  void centresAndDeviationsAreTheFamilysMoments() {
    double logNormalMean = Math.exp(0.3 + 0.125);
    assertMoments(LatentFamily.GAUSSIAN, 0.3, 0.5);
    assertMoments(
        LatentFamily.LOG_NORMAL, logNormalMean, logNormalMean * Math.sqrt(Math.expm1(0.25)));
    assertMoments(LatentFamily.EXPONENTIAL, 0.5, 0.5);
  }

  @Test
  void aReflectionNegatesOneLatentAndKeepsItsDeviation() {
    Rig rig = withOneLatent(new Code(1, LatentFamily.GAUSSIAN, Flow.HOUSEHOLDER, 1));
    RowBlock row = Rig.block(new float[] {1});
    double error = 0.5 / Math.sqrt(2.0 * (VaeScorer.DRAWS - 1));
    assertThat(rig.scorer().centres(row).get(0)[0]).isCloseTo(-0.3, within(1e-6));
    assertThat(rig.scorer().deviations(row).get(0)[0])
        .isCloseTo(0.5, within(MonteCarlo.STANDARD_ERRORS * error));
  }

  private static void assertMoments(LatentFamily family, double mean, double deviation) {
    VaeScorer scorer = withOneLatent(new Code(1, family, Flow.PLANAR, 0)).scorer();
    RowBlock row = Rig.block(new float[] {1});
    assertThat(scorer.centres(row).get(0)[0]).isCloseTo(mean, within(1e-6));
    assertThat(scorer.deviations(row).get(0)[0]).isCloseTo(deviation, within(1e-6));
  }

  /** The location is 0.3 and the scale 0.5. */
  private static Rig withOneLatent(Code code) {
    Rig rig = zeroed(EmissionKind.BERNOULLI, code);
    rig.weights("encoderLogScaleBias")[0] = (float) Math.log(0.5);
    if (code.family().hasLocation()) {
      rig.weights("encoderLocationBias")[0] = 0.3f;
    }
    if (code.maps() > 0) {
      rig.weights("encoderFlowBias")[0] = 2;
    }
    return rig;
  }

  /** The posterior is the prior and the decoder ignores it, so the bound is the log likelihood. */
  private static Rig withNoLatents(EmissionKind likelihood) {
    return zeroed(likelihood, GAUSSIAN);
  }

  private static Rig zeroed(EmissionKind likelihood, Code code) {
    Data data = new Data(1, likelihood, 255, 0);
    return new Rig(
        Rig.model(
            data, new Architecture.Perceptron(List.of(2)), code, new Sampling(2, null, false)),
        0);
  }

  private static List<Long> numbers(int count) {
    return LongStream.range(0, count).boxed().toList();
  }

  private static double sigmoid(double x) {
    return 1 / (1 + Math.exp(-x));
  }
}
