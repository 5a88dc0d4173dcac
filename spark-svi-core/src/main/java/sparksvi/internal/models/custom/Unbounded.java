package sparksvi.internal.models.custom;

import java.io.Serializable;
import org.apache.commons.numbers.gamma.LogBeta;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.Prior;
import sparksvi.internal.family.Prior.BetaPrior;
import sparksvi.internal.family.Prior.GammaPrior;
import sparksvi.internal.family.Prior.NormalPrior;
import sparksvi.internal.family.Support;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Op;
import sparksvi.internal.joint.RowFamily;
import sparksvi.internal.kernel.SpecialFunctions;
import sparksvi.internal.model.LatentMatrix;

/**
 * A declared variable on the whole line. An element's coordinate x is its value, logarithm or
 * logit, less the origin, so that a fit which starts at zero starts where the user asked.
 */
record Unbounded(String name, int size, Prior prior, double origin) implements Serializable {
  /** A model is promised no gamma below 1e-12, and no beta that rounds to 0 or 1. */
  private static final double LIMIT = 27.6;

  /** It keeps a stored shape finite. */
  private static final double MAX_SHAPE = 1e14;

  /** A row's beta keeps the origin 0, since its {@link RowFamily} goes by the logit itself. */
  static Unbounded of(LatentMatrix latent, boolean isLocal) {
    double origin = latent.start().get(1).centre();
    if (latent.support() == Support.UNIT) {
      origin = isLocal ? 0 : Math.log(latent.start().get(0).centre()) - origin;
    }
    return new Unbounded(latent.name(), latent.width(), latent.prior(), origin);
  }

  boolean isBounded() {
    return !(prior instanceof NormalPrior);
  }

  RowFamily family() {
    return prior instanceof GammaPrior
        ? RowFamily.GAMMA
        : isBounded() ? RowFamily.BETA : RowFamily.NORMAL;
  }

  double value(double x) {
    if (!isBounded()) {
      return origin + x;
    }
    double t = Math.max(-LIMIT, Math.min(highest(), origin + x));
    return prior instanceof GammaPrior ? Math.exp(t) : SpecialFunctions.sigmoid(t);
  }

  /** The derivative of the value, which is given too. */
  double slope(double x, double value) {
    if (!isBounded()) {
      return 1;
    } else if (origin + x < -LIMIT || origin + x > highest()) {
      return 0;
    }
    return prior instanceof GammaPrior ? value : value * (1 - value);
  }

  double coordinate(double value) {
    if (!isBounded()) {
      return value - origin;
    }
    double t = Math.log(prior instanceof GammaPrior ? value : value / (1 - value));
    return Math.max(-LIMIT, Math.min(highest(), t)) - origin;
  }

  /** The logarithm of the prior's constant factor. */
  double logNormalizer() {
    if (prior instanceof GammaPrior gamma) {
      return gamma.shape() * Math.log(gamma.rate()) - SpecialFunctions.logGamma(gamma.shape());
    } else if (prior instanceof BetaPrior beta) {
      return -LogBeta.value(beta.alpha(), beta.beta());
    }
    return -Math.log(((NormalPrior) prior).deviation()) - Math.log(2 * Math.PI) / 2;
  }

  /** The log prior of t = origin + x, with its Jacobian. */
  Node logPrior(Node t) {
    Node kernel;
    if (prior instanceof GammaPrior gamma) {
      kernel = t.times(gamma.shape()).minus(t.exp().times(gamma.rate()));
    } else if (prior instanceof BetaPrior beta) {
      kernel = t.times(beta.alpha()).minus(t.map(Op.SOFTPLUS).times(beta.alpha() + beta.beta()));
    } else {
      NormalPrior normal = (NormalPrior) prior;
      kernel = t.plus(-normal.mean()).times(1 / normal.deviation()).squared().times(-0.5);
    }
    return kernel.plus(logNormalizer());
  }

  /** Adds the same, without its constant, and its slope to the rows' own. */
  void addLogPrior(double[] x, int rows, double[] values, double[] slopes) {
    for (int row = 0; row < rows; row++) {
      double t = origin + x[row];
      if (prior instanceof GammaPrior gamma) {
        double pull = gamma.rate() * Math.exp(t);
        values[row] += gamma.shape() * t - pull;
        slopes[row] += gamma.shape() - pull;
      } else if (prior instanceof BetaPrior beta) {
        double both = beta.alpha() + beta.beta();
        double softplus = SpecialFunctions.softplus(t);
        values[row] += beta.alpha() * t - both * softplus;
        slopes[row] += beta.alpha() - both * Math.exp(t - softplus);
      } else if (prior instanceof NormalPrior normal) {
        double z = (t - normal.mean()) / normal.deviation();
        values[row] -= z * z / 2;
        slopes[row] -= z / normal.deviation();
      }
    }
  }

  /** Returns the posterior of the prior's family that has these moments. */
  LatentState matching(double[] means, double[] variances) {
    float[][] parameters = new float[2][size];
    for (int k = 0; k < size; k++) {
      double mean = means[k];
      double first = Math.min(Float.MAX_VALUE, 1 / variances[k]);
      double second = mean;
      if (prior instanceof GammaPrior) {
        first = Math.min(MAX_SHAPE, mean * mean / variances[k]);
      } else if (prior instanceof BetaPrior) {
        double both = Math.max(1e-3, Math.min(MAX_SHAPE, mean * (1 - mean) / variances[k] - 1));
        first = both * mean;
        second = both * (1 - mean);
      }
      parameters[0][k] = (float) first;
      parameters[1][k] = (float) second;
    }
    return new LatentState(parameters);
  }

  private double highest() {
    return prior instanceof GammaPrior ? 2 * LIMIT : LIMIT;
  }
}
