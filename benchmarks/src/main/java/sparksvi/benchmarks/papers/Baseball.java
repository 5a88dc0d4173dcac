package sparksvi.benchmarks.papers;

import static sparksvi.internal.kernel.SpecialFunctions.digamma;
import static sparksvi.internal.kernel.SpecialFunctions.logGamma;
import static sparksvi.internal.kernel.SpecialFunctions.sigmoid;
import static sparksvi.internal.kernel.SpecialFunctions.softplus;

import java.io.IOException;
import java.nio.file.Path;
import sparksvi.BadInputException;
import sparksvi.benchmarks.papers.Experiment.Results;
import sparksvi.family.Link;
import sparksvi.family.MultivariateNormal;
import sparksvi.inference.LogDensity;
import sparksvi.inference.Problem;
import sparksvi.math.RandomStream;
import sparksvi.optim.Adam;

/**
 * Section 10 of the pathwise paper's supplement: batting averages, partially pooled.
 *
 * <pre>
 * phi ~ Uniform(0, 1)    kappa ~ Pareto(1, 1.5)    theta_i ~ Beta(phi kappa, (1 - phi) kappa)
 * </pre>
 *
 * <p>Each of player i's turns at bat is a hit with probability theta_i. The posterior is one normal
 * over logit phi, log(kappa - 1) and every logit theta_i, in that order.
 */
public final class Baseball implements LogDensity {
  private static final double PARETO_SHAPE = 1.5;

  private final double[] turns;
  private final double[] hits;

  Baseball(double[] turns, double[] hits) {
    for (int i = 0; i < hits.length; i++) {
      if (hits[i] < 0 || hits[i] > turns[i]) {
        throw new BadInputException(
            "Player %d has %s hits in %s turns; hits must lie between 0 and the turns"
                .formatted(i + 1, hits[i], turns[i]));
      }
    }
    this.turns = turns;
    this.hits = hits;
  }

  /** The data have the columns At-Bats and Hits. */
  public static void main(String[] args) {
    Experiment.launch("baseball", "DATA OUTPUT_DIR [STEPS] [RUNS]", args, Baseball::run);
  }

  private static Results run(String[] arguments) throws IOException {
    Path data = Path.of(arguments[0]);
    Baseball model = new Baseball(Columns.read(data, "At-Bats"), Columns.read(data, "Hits"));
    int steps = Experiment.count(arguments, 2, 2000);
    return new TransportRace("Baseball", new Adam(5e-3), steps, Experiment.count(arguments, 3, 100))
        .add(", from the identity", model.startingAt(0))
        .add(", from far off", model.startingAt(1))
        .results();
  }

  private TransportRace.Model startingAt(double offDiagonalMagnitude) {
    return (estimator, run) -> {
      MultivariateNormal start =
          TransportVariance.correlated(hits.length + 2, offDiagonalMagnitude, RandomStream.of(run));
      Problem problem = new Problem();
      problem.term(this, problem.latent("baseball", start, estimator));
      return problem;
    };
  }

  /** The log joint density of the unconstrained coordinates, so with their Jacobians. */
  @Override
  public double evaluate(double[] point, double[] gradient) {
    double excess = Math.exp(point[1]);
    double kappa = 1 + excess;
    double phi = sigmoid(point[0]);
    double alpha = phi * kappa;
    double beta = sigmoid(-point[0]) * kappa;
    double sum =
        Link.LOGIT.logJacobian(point[0])
            + Math.log(PARETO_SHAPE)
            - (PARETO_SHAPE + 1) * Math.log(kappa)
            + point[1]
            + hits.length * (logGamma(kappa) - logGamma(alpha) - logGamma(beta));
    double byAlpha = hits.length * (digamma(kappa) - digamma(alpha));
    double byBeta = hits.length * (digamma(kappa) - digamma(beta));
    for (int i = 0; i < hits.length; i++) {
      double logit = point[i + 2];
      double logHit = -softplus(-logit);
      double logMiss = -softplus(logit);
      sum += (alpha + hits[i]) * logHit + (beta + turns[i] - hits[i]) * logMiss;
      gradient[i + 2] = alpha + hits[i] - (kappa + turns[i]) * sigmoid(logit);
      byAlpha += logHit;
      byBeta += logMiss;
    }
    double byKappa = phi * byAlpha + (1 - phi) * byBeta - (PARETO_SHAPE + 1) / kappa;
    gradient[0] = Link.LOGIT.logJacobianSlope(point[0]) + phi * beta * (byAlpha - byBeta);
    gradient[1] = 1 + excess * byKappa;
    return sum;
  }
}
