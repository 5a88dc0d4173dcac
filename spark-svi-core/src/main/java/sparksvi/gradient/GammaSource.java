package sparksvi.gradient;

import static sparksvi.internal.kernel.SpecialFunctions.logSumExp;

import java.util.Arrays;
import sparksvi.family.Beta;
import sparksvi.family.ChiSquared;
import sparksvi.family.Dirichlet;
import sparksvi.family.FisherF;
import sparksvi.family.Gamma;
import sparksvi.family.Nakagami;
import sparksvi.family.StudentT;
import sparksvi.math.RandomStream;

/** An estimator for Gamma(shape, 1), and by the chain rule for the families made of gamma draws. */
@FunctionalInterface
interface GammaSource {
  /** The logarithm of a gamma draw, with its velocity and correction for the shape. */
  record LogGamma(double value, double velocity, double correction) {}

  LogGamma unitRate(double shape, RandomStream random);

  default LogGamma unitMean(double shape, RandomStream random) {
    LogGamma g = unitRate(shape, random);
    return new LogGamma(g.value - Math.log(shape), g.velocity - 1 / shape, g.correction);
  }

  default Draw gamma(Gamma q, RandomStream random) {
    LogGamma g = unitMean(q.shape(), random);
    return Draw.scalar(
        g.value + Math.log(q.mean()),
        new double[] {g.velocity, 1 / q.mean()},
        new double[] {g.correction, 0});
  }

  default Draw beta(Beta q, RandomStream random) {
    LogGamma a = unitRate(q.alpha(), random);
    LogGamma b = unitRate(q.beta(), random);
    return Draw.scalar(
        a.value - b.value,
        new double[] {a.velocity, -b.velocity},
        new double[] {a.correction, b.correction});
  }

  default Draw dirichlet(Dirichlet q, RandomStream random) {
    double[] shapes = q.parameters();
    double[] logs = new double[shapes.length];
    double[] velocities = new double[shapes.length];
    double[] corrections = new double[shapes.length];
    for (int k = 0; k < shapes.length; k++) {
      LogGamma g = unitRate(shapes[k], random);
      logs[k] = g.value;
      velocities[k] = g.velocity;
      corrections[k] = g.correction;
    }
    double logTotal = logSumExp(logs);
    Arrays.setAll(logs, k -> logs[k] - logTotal);
    return onSimplex(logs, velocities, corrections);
  }

  default Draw studentT(StudentT q, RandomStream random) {
    LogGamma precision = unitMean(q.degrees() / 2, random);
    double t = random.nextGaussian() * Math.exp(-precision.value / 2);
    return Draw.scalar(
        q.location() + q.scale() * t,
        new double[] {-q.scale() * t * precision.velocity / 4, 1, t},
        new double[] {precision.correction / 2, 0, 0});
  }

  default Draw chiSquared(ChiSquared q, RandomStream random) {
    LogGamma g = unitRate(q.degrees() / 2, random);
    return Draw.scalar(
        g.value + Math.log(2), new double[] {g.velocity / 2}, new double[] {g.correction / 2});
  }

  default Draw fisherF(FisherF q, RandomStream random) {
    LogGamma top = unitMean(q.numeratorDegrees() / 2, random);
    LogGamma bottom = unitMean(q.denominatorDegrees() / 2, random);
    return Draw.scalar(
        top.value - bottom.value,
        new double[] {top.velocity / 2, -bottom.velocity / 2},
        new double[] {top.correction / 2, bottom.correction / 2});
  }

  default Draw nakagami(Nakagami q, RandomStream random) {
    LogGamma g = unitMean(q.shape(), random);
    return Draw.scalar(
        (g.value + Math.log(q.spread())) / 2,
        new double[] {g.velocity / 2, 0.5 / q.spread()},
        new double[] {g.correction, 0});
  }

  /**
   * Makes a draw of log proportions in which parameter k moves logit z_k at {@code velocities[k]}
   * and leaves the other proportions' ratios alone.
   */
  static Draw onSimplex(double[] logs, double[] velocities, double[] corrections) {
    return new Draw(
        logs,
        slope -> {
          double total = Arrays.stream(slope).sum();
          double[] product = new double[logs.length];
          Arrays.setAll(product, k -> velocities[k] * (slope[k] - Math.exp(logs[k]) * total));
          return product;
        },
        corrections);
  }
}
