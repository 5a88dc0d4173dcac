package sparksvi.gradient;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.CauchyDistribution;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.ExponentialDistribution;
import org.apache.commons.statistics.distribution.LogNormalDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.BadInputException;
import sparksvi.MonteCarlo;
import sparksvi.math.RandomStream;

class AntitheticSamplerTest {
  private static final NormalDistribution STANDARD = NormalDistribution.of(0, 1);

  private final RandomStream random = RandomStream.of(3);

  @ParameterizedTest
  @EnumSource
  void momentSamplersHitTheMomentsAndStayInTheirSlice(MomentSampler sampler) {
    for (int count : new int[] {2, 3, 4, 9, 200}) {
      double[] out = new double[count + 2];
      sampler.fill(random, -1.5, 7, out, 1, count);
      double[] draws = Arrays.copyOfRange(out, 1, count + 1);
      assertThat(Arrays.stream(draws).sum() / count).isCloseTo(-1.5, within(1e-13));
      assertThat(Arrays.stream(draws).map(x -> (x + 1.5) * (x + 1.5)).sum() / (count - 1))
          .isCloseTo(7, within(1e-12));
      assertThat(new double[] {out[0], out[count + 1]}).containsOnly(0);
    }
  }

  @ParameterizedTest
  @CsvSource({"MARSAGLIA,2", "MARSAGLIA,4", "MARSAGLIA,8", "CHENG,4", "CHENG,8", "CHENG,10"})
  void exactDrawsAreEachNormalAndSumToZero(MomentSampler moments, int count) {
    AntitheticSampler sampler = AntitheticSampler.exact(moments);
    double[][] sets =
        Stream.generate(() -> set(sampler, count)).limit(20_000).toArray(double[][]::new);
    assertThat(
            Arrays.stream(sets)
                .mapToDouble(set -> Math.abs(Arrays.stream(set).sum()))
                .max()
                .orElseThrow())
        .isLessThan(1e-13);
    for (int i = 0; i < count; i++) {
      int position = i;
      double[] marginal = Arrays.stream(sets).mapToDouble(set -> set[position]).toArray();
      MonteCarlo.assertDistribution(marginal, STANDARD::cumulativeProbability);
    }
    assertThat(sampler.isBiased()).isFalse();
  }

  @Test
  void theHalvesErrorsInTheSecondMomentCancel() {
    AntitheticSampler sampler = AntitheticSampler.exact(MomentSampler.MARSAGLIA);
    MonteCarlo meanSquare =
        MonteCarlo.of(
            20_000, () -> new double[] {Arrays.stream(set(sampler, 8)).map(x -> x * x / 8).sum()});
    meanSquare.assertMean(1);
    // Independent draws give 1/4. The mirrored means alone contribute 1/8.
    assertThat(meanSquare.variance()[0]).isBetween(0.125, 0.2);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 7, 50, 999})
  void theExactMirrorSwapsTheTails(int degrees) {
    ChiSquaredDistribution reference = ChiSquaredDistribution.of(degrees);
    for (double tail : new double[] {1e-12, 1e-6, 0.01, 0.3, 0.5}) {
      double low = reference.inverseCumulativeProbability(tail);
      double high = reference.inverseSurvivalProbability(tail);
      assertThat(reference.survivalProbability(ChiSquaredMirror.exact(degrees, low)))
          .isCloseTo(reference.cumulativeProbability(low), withinPercentage(1e-7));
      assertThat(reference.cumulativeProbability(ChiSquaredMirror.exact(degrees, high)))
          .isCloseTo(reference.survivalProbability(high), withinPercentage(1e-7));
    }
    assertThat(ChiSquaredMirror.exact(degrees, 0)).isFinite();
  }

  /** The bias of the pooled mean square, by quadrature over the first half's sum of squares. */
  @ParameterizedTest
  @CsvSource({"4,0.0025", "8,0.0029", "16,0.00094"})
  void hawkinsWixleyHasTheDocumentedBias(int count, double documented) {
    int degrees = count / 2 - 1;
    ChiSquaredDistribution law = ChiSquaredDistribution.of(degrees);
    double mirrored = 0;
    for (double logValue = -70; logValue < 6; logValue += 0.05) {
      double value = Math.exp(logValue);
      mirrored += 0.05 * value * law.density(value) * ChiSquaredMirror.approximate(degrees, value);
    }
    double bias = (mirrored - degrees) / count;
    assertThat(bias).isCloseTo(documented, withinPercentage(3));

    AntitheticSampler sampler = AntitheticSampler.hawkinsWixley(MomentSampler.MARSAGLIA);
    assertThat(sampler.isBiased()).isTrue();
    MonteCarlo.of(
            20_000,
            () -> new double[] {Arrays.stream(set(sampler, count)).map(x -> x * x / count).sum()})
        .assertMean(1 + bias);
  }

  @Test
  void fillingAllocatesNothing() {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    AntitheticSampler sampler = AntitheticSampler.exact(MomentSampler.CHENG);
    double[] out = set(sampler, 8);
    int calls = 20_000;
    long before = threads.getCurrentThreadAllocatedBytes();
    for (int i = 0; i < calls; i++) {
      sampler.fill(random, out, 0, 8);
    }
    // Under a byte a call leaves room for loading classes, but not for an object a call.
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(calls);
  }

  @ParameterizedTest
  @EnumSource
  void transformsKeepTheQuantileAndKnowTheirDerivatives(NormalTransform transform) {
    double location = transform == NormalTransform.EXPONENTIAL ? 0 : 0.5;
    ContinuousDistribution reference =
        switch (transform) {
          case NORMAL -> NormalDistribution.of(location, 2);
          case LOG_NORMAL -> LogNormalDistribution.of(location, 2);
          case EXPONENTIAL -> ExponentialDistribution.of(2);
          case CAUCHY -> CauchyDistribution.of(location, 2);
        };
    DoubleUnaryOperator quantile =
        noise -> reference.inverseCumulativeProbability(STANDARD.cumulativeProbability(noise));
    for (double noise : new double[] {-4, -0.7, 0, 0.1, 3}) {
      assertThat(transform.apply(noise, location, 2))
          .isCloseTo(quantile.applyAsDouble(noise), withinPercentage(1e-7));
      double[] exact =
          MonteCarlo.gradientOf(
              p -> transform.apply(noise, p[0], p[1]), new double[] {location, 2});
      assertThat(transform.byLocation(noise, location, 2))
          .isCloseTo(exact[0], withinPercentage(1e-4));
      assertThat(transform.byScale(noise, location, 2))
          .isCloseTo(exact[1], within(1e-6 * (1 + Math.abs(exact[1]))));
    }
    assertThat(transform.apply(9, location, 2))
        .isFinite()
        .isGreaterThan(transform.apply(8.9, location, 2));
  }

  @Test
  void badCountsAndMomentsAreRefused() {
    assertThatThrownBy(() -> set(AntitheticSampler.exact(MomentSampler.CHENG), 7))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("even", "7");
    assertThatThrownBy(() -> MomentSampler.CHENG.fill(random, 0, -1, new double[3], 0, 3))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("variance", "-1");
  }

  private double[] set(AntitheticSampler sampler, int count) {
    double[] out = new double[count];
    sampler.fill(random, out, 0, count);
    return out;
  }
}
