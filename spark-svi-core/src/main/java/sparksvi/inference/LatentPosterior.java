package sparksvi.inference;

import java.util.List;
import sparksvi.family.Family;
import sparksvi.family.Family.Constraint;
import sparksvi.gradient.Draw;
import sparksvi.math.RandomStream;
import sparksvi.optim.StepRule;

/** A latent and its current posterior. */
record LatentPosterior<F extends Family<F>>(Latent<F> latent, F posterior) {
  static <F extends Family<F>> LatentPosterior<F> atStart(Latent<F> latent) {
    return new LatentPosterior<>(latent, latent.start);
  }

  Draw draw(RandomStream random) {
    return latent.estimator.draw(posterior, random);
  }

  List<Draw> draws(int count, RandomStream random) {
    return latent.estimator.draws(posterior, count, random);
  }

  /** Starts a rule over the parameters and, last, the concentrations' common step. */
  StepRule.Run start(StepRule rule) {
    return rule.start(posterior.parameters().length + 1);
  }

  /** Takes {@code share} of the rule's step, in the logarithms of the positive parameters. */
  LatentPosterior<F> step(double[] gradient, StepRule.Run rule, double share) {
    double[] parameters = posterior.parameters();
    List<Constraint> constraints = posterior.constraints();
    int common = parameters.length;
    double[] free = new double[common + 1];
    for (int i = 0; i < common; i++) {
      free[i] =
          switch (constraints.get(i)) {
            case REAL -> gradient[i];
            case POSITIVE, CONCENTRATION -> gradient[i] * parameters[i];
            case FIXED -> 0;
          };
      if (constraints.get(i) == Constraint.CONCENTRATION) {
        free[common] += free[i];
      }
    }
    double[] step = rule.step(free);
    for (int i = 0; i < common; i++) {
      parameters[i] =
          switch (constraints.get(i)) {
            case REAL -> parameters[i] + share * step[i];
            case POSITIVE -> parameters[i] * Math.exp(share * step[i]);
            case CONCENTRATION -> parameters[i] * Math.exp(share * (step[i] + step[common]));
            case FIXED -> parameters[i];
          };
    }
    return new LatentPosterior<>(latent, posterior.withParameters(parameters));
  }
}
