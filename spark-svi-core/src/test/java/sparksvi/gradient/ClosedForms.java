package sparksvi.gradient;

import static sparksvi.internal.kernel.SpecialFunctions.digamma;
import static sparksvi.internal.kernel.SpecialFunctions.logGamma;
import static sparksvi.internal.kernel.SpecialFunctions.trigamma;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import org.apache.commons.statistics.distribution.TruncatedNormalDistribution;
import sparksvi.MonteCarlo;
import sparksvi.family.Beta;
import sparksvi.family.ChiSquared;
import sparksvi.family.Dirichlet;
import sparksvi.family.Family;
import sparksvi.family.FisherF;
import sparksvi.family.Gamma;
import sparksvi.family.Mixture;
import sparksvi.family.Nakagami;
import sparksvi.family.Normal;
import sparksvi.family.NormalTail;
import sparksvi.family.StudentT;
import sparksvi.family.TruncatedNormal;
import sparksvi.family.VonMises;

/** Functions of a linked draw whose expectations are known, and so their gradients too. */
final class ClosedForms {
  /** A function of the draw's first coordinate, and the exact gradient of its expectation. */
  record Probe(DoubleUnaryOperator value, DoubleUnaryOperator slope, double[] gradient) {
    double[] estimate(Draw draw) {
      double[] point = draw.point();
      double[] slopes = new double[point.length];
      slopes[0] = slope.applyAsDouble(point[0]);
      return draw.gradient(value.applyAsDouble(point[0]), slopes);
    }
  }

  private record Moments(double mean, double variance) {
    double squareAbout(double centre) {
      return variance + (mean - centre) * (mean - centre);
    }
  }

  private ClosedForms() {}

  /** Returns an odd and an even function, which between them feel every parameter. */
  static List<Probe> probes(Family<?> q) {
    if (q instanceof StudentT t) {
      return heavyTailed(t);
    }
    if (q instanceof VonMises angle) {
      double mu = angle.direction();
      double mean = meanCosine(angle.concentration());
      return List.of(
          probe(q, x -> Math.sin(x - mu), x -> Math.cos(x - mu), p -> mean * (p[0] - mu)),
          probe(q, x -> Math.cos(x - mu) - mean, x -> -Math.sin(x - mu), p -> meanCosine(p[1])));
    }
    Moments now = moments(q);
    return List.of(
        probe(q, x -> x - now.mean, x -> 1, p -> moments(q.withParameters(p)).mean),
        probe(
            q,
            x -> (x - now.mean) * (x - now.mean) - now.variance,
            x -> 2 * (x - now.mean),
            p -> moments(q.withParameters(p)).squareAbout(now.mean)));
  }

  private static Probe probe(
      Family<?> q,
      DoubleUnaryOperator value,
      DoubleUnaryOperator slope,
      ToDoubleFunction<double[]> expectation) {
    return new Probe(value, slope, MonteCarlo.gradientOf(expectation, q.parameters()));
  }

  /**
   * Moments may not exist, so take the location's score, whose gradient is the Fisher information,
   * and minus the log density, whose gradient is the entropy's.
   */
  private static List<Probe> heavyTailed(StudentT q) {
    double nu = q.degrees();
    double width = nu * q.scale() * q.scale();
    double mu = q.location();
    DoubleUnaryOperator spread = x -> width + (x - mu) * (x - mu);
    DoubleUnaryOperator score = x -> (nu + 1) * (x - mu) / spread.applyAsDouble(x);
    return List.of(
        new Probe(
            score,
            x -> (nu + 1) * (2 * width / spread.applyAsDouble(x) - 1) / spread.applyAsDouble(x),
            new double[] {0, (nu + 1) / (nu + 3) * nu / width, 0}),
        probe(
            q,
            x -> (nu + 1) / 2 * Math.log(spread.applyAsDouble(x) / width),
            score,
            p -> {
              double half = p[0] / 2;
              return Math.log(p[2] * Math.sqrt(p[0]))
                  + (logGamma(half) - logGamma(half + 0.5))
                  + (half + 0.5) * (digamma(half + 0.5) - digamma(half));
            }));
  }

  /** The trapezoid rule, which is exact to rounding for a smooth periodic function. */
  private static double meanCosine(double concentration) {
    double mass = 0;
    double sum = 0;
    for (int i = 0; i < 1000; i++) {
      double cosine = Math.cos(2 * Math.PI * i / 1000);
      double weight = Math.exp(concentration * (cosine - 1));
      mass += weight;
      sum += weight * cosine;
    }
    return sum / mass;
  }

  private static Moments moments(Family<?> q) {
    double[] p = q.parameters();
    if (q instanceof Gamma) {
      return logGammaMoments(p[0], p[1]);
    } else if (q instanceof ChiSquared) {
      return logGammaMoments(p[0] / 2, p[0]);
    } else if (q instanceof Nakagami) {
      Moments square = logGammaMoments(p[0], p[1]);
      return new Moments(square.mean / 2, square.variance / 4);
    } else if (q instanceof Beta) {
      return new Moments(digamma(p[0]) - digamma(p[1]), trigamma(p[0]) + trigamma(p[1]));
    } else if (q instanceof FisherF) {
      Moments top = logGammaMoments(p[0] / 2, 1);
      Moments bottom = logGammaMoments(p[1] / 2, 1);
      return new Moments(top.mean - bottom.mean, top.variance + bottom.variance);
    } else if (q instanceof Dirichlet) {
      double total = Arrays.stream(p).sum();
      return new Moments(digamma(p[0]) - digamma(total), trigamma(p[0]) - trigamma(total));
    } else if (q instanceof Normal) {
      return new Moments(p[0], p[1] * p[1]);
    } else if (q instanceof TruncatedNormal) {
      return truncatedMoments(p[0], p[1], p[2], p[3]);
    } else if (q instanceof NormalTail) {
      return truncatedMoments(0, 1, p[0], Double.POSITIVE_INFINITY);
    }
    return mixtureMoments((Mixture<?>) q);
  }

  private static Moments logGammaMoments(double shape, double mean) {
    return new Moments(digamma(shape) + Math.log(mean / shape), trigamma(shape));
  }

  private static Moments truncatedMoments(double mean, double scale, double lower, double upper) {
    TruncatedNormalDistribution reference =
        TruncatedNormalDistribution.of(mean, scale, lower, upper);
    return new Moments(reference.getMean(), reference.getVariance());
  }

  private static Moments mixtureMoments(Mixture<?> q) {
    double mean = 0;
    double square = 0;
    for (int k = 0; k < q.components().size(); k++) {
      Moments component = moments(q.components().get(k));
      mean += q.weights()[k] * component.mean;
      square += q.weights()[k] * component.squareAbout(0);
    }
    return new Moments(mean, square - mean * mean);
  }
}
