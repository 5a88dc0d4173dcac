package sparksvi.inference;

import java.util.Arrays;
import java.util.List;
import sparksvi.family.Link;
import sparksvi.gradient.Draw;
import sparksvi.math.RandomStream;

/**
 * The ELBO of a problem, taken on the link scale: the mean of the log joint and the log Jacobians,
 * which is sampled, plus the linked entropies, which are exact.
 */
record Objective(List<Latent<?>> latents, List<Term> terms) {
  List<LatentPosterior<?>> start() {
    return latents.stream().<LatentPosterior<?>>map(LatentPosterior::atStart).toList();
  }

  /** Estimates the ELBO alone, from independent draws. */
  double value(List<LatentPosterior<?>> factors, int draws, RandomStream random) {
    double sum = 0;
    for (int s = 0; s < draws; s++) {
      double[][] points = new double[factors.size()][];
      Arrays.setAll(points, j -> factors.get(j).posterior().draw(random));
      sum += new LogJointAtDraw(this, points).total;
    }
    return sum / draws + entropy(factors);
  }

  /** Estimates the ELBO and its gradient. */
  ElboEstimate estimate(
      List<LatentPosterior<?>> factors, int draws, int controlDraws, RandomStream random) {
    double[][] baselines = baselines(factors, controlDraws, random);
    List<List<Draw>> byLatent = factors.stream().map(f -> f.draws(draws, random)).toList();
    double[][] gradients = new double[factors.size()][];
    Arrays.setAll(gradients, j -> factors.get(j).posterior().linkedEntropyGradient());
    double sum = 0;
    for (int s = 0; s < draws; s++) {
      int sample = s;
      List<Draw> joint = byLatent.stream().map(own -> own.get(sample)).toList();
      LogJointAtDraw at = evaluate(joint);
      sum += at.total;
      for (int j = 0; j < gradients.length; j++) {
        double[] gradient = joint.get(j).gradient(at.blankets[j], at.slopes[j]);
        double[] correction = joint.get(j).correction();
        for (int i = 0; i < gradient.length; i++) {
          gradients[j][i] += (gradient[i] - baselines[j][i] * correction[i]) / draws;
        }
      }
    }
    return new ElboEstimate(latents, sum / draws + entropy(factors), gradients);
  }

  /**
   * Returns for each parameter the b that minimizes the variance of {@code (f - b) c}, which is
   * {@code E[f c^2] / E[c^2]}. Estimating it from draws of its own keeps the gradient unbiased.
   */
  private double[][] baselines(List<LatentPosterior<?>> factors, int draws, RandomStream random) {
    double[][] baselines = new double[factors.size()][];
    double[][] weights = new double[factors.size()][];
    Arrays.setAll(baselines, j -> new double[factors.get(j).posterior().parameters().length]);
    Arrays.setAll(weights, j -> new double[baselines[j].length]);
    for (int s = 0; s < draws; s++) {
      List<Draw> joint = factors.stream().map(factor -> factor.draw(random)).toList();
      LogJointAtDraw at = evaluate(joint);
      for (int j = 0; j < baselines.length; j++) {
        double[] correction = joint.get(j).correction();
        for (int i = 0; i < correction.length; i++) {
          double weight = correction[i] * correction[i];
          if (weight > 0) {
            weights[j][i] += weight;
            baselines[j][i] += weight / weights[j][i] * (at.blankets[j] - baselines[j][i]);
          }
        }
      }
    }
    return baselines;
  }

  private LogJointAtDraw evaluate(List<Draw> joint) {
    return new LogJointAtDraw(this, joint.stream().map(Draw::point).toArray(double[][]::new));
  }

  private static double entropy(List<LatentPosterior<?>> factors) {
    return factors.stream().mapToDouble(factor -> factor.posterior().linkedEntropy()).sum();
  }

  /** The log joint with its Jacobians, at one draw of every latent. */
  private static final class LogJointAtDraw {
    private double total;

    /** For each latent, the part of the total that depends on it. */
    private final double[] blankets;

    private final double[][] slopes;

    LogJointAtDraw(Objective objective, double[][] points) {
      blankets = new double[points.length];
      slopes = new double[points.length][];
      for (int j = 0; j < points.length; j++) {
        Link link = objective.latents.get(j).start.link();
        slopes[j] = new double[points[j].length];
        for (int i = 0; i < points[j].length; i++) {
          blankets[j] += link.logJacobian(points[j][i]);
          slopes[j][i] = link.logJacobianSlope(points[j][i]);
        }
        total += blankets[j];
      }
      for (Term term : objective.terms) {
        double value = term.evaluate(points, slopes);
        total += value;
        for (Latent<?> latent : term.arguments()) {
          blankets[latent.index] += value;
        }
      }
    }
  }
}
