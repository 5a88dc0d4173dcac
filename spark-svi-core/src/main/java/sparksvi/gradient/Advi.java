package sparksvi.gradient;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import sparksvi.family.Family;
import sparksvi.family.MultivariateNormal;
import sparksvi.family.Normal;
import sparksvi.math.RandomStream;

/**
 * The plain reparameterization of a normal, as in automatic differentiation variational inference
 * (ADVI): shift and scale standard normal noise, and differentiate with the noise held fixed.
 */
public final class Advi {
  private Advi() {}

  /** For the normal, the log-normal and the logit-normal. */
  public static GradientEstimator<Normal> meanField() {
    return (q, random) -> drawNormal(q, noise(q, random));
  }

  /** The same with antithetic noise, which needs an even number of draws a step. */
  public static GradientEstimator<Normal> meanField(AntitheticSampler sampler) {
    return new Antithetic<>(Advi::drawNormal, sampler);
  }

  /** For the full-covariance normal, in O(D^2) time. */
  public static GradientEstimator<MultivariateNormal> fullRank() {
    return (q, random) -> drawFullRank(q, noise(q, random));
  }

  /** The same with antithetic noise, which needs an even number of draws a step. */
  public static GradientEstimator<MultivariateNormal> fullRank(AntitheticSampler sampler) {
    return new Antithetic<>(Advi::drawFullRank, sampler);
  }

  /** Returns independent standard normal noise for one draw. */
  static double[] noise(Family<?> q, RandomStream random) {
    double[] noise = new double[q.dimension()];
    Arrays.setAll(noise, i -> random.nextGaussian());
    return noise;
  }

  private static Draw drawNormal(Normal q, double[] noise) {
    return Draw.scalar(
        q.location() + q.scale() * noise[0], new double[] {1, noise[0]}, new double[2]);
  }

  private static Draw drawFullRank(MultivariateNormal q, double[] noise) {
    return FullRank.draw(q, noise, slope -> (row, column) -> slope[row] * noise[column]);
  }

  private record Antithetic<F extends Family<F>>(
      BiFunction<F, double[], Draw> fromNoise, AntitheticSampler sampler)
      implements GradientEstimator<F> {
    @Override
    public Draw draw(F q, RandomStream random) {
      return fromNoise.apply(q, noise(q, random));
    }

    @Override
    public List<Draw> draws(F q, int count, RandomStream random) {
      double[][] byCoordinate = new double[q.dimension()][count];
      for (double[] noise : byCoordinate) {
        sampler.fill(random, noise, 0, count);
      }
      return IntStream.range(0, count)
          .mapToObj(s -> Arrays.stream(byCoordinate).mapToDouble(noise -> noise[s]).toArray())
          .map(noise -> fromNoise.apply(q, noise))
          .toList();
    }

    @Override
    public boolean isBiased() {
      return sampler.isBiased();
    }
  }
}
