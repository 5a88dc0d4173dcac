package sparksvi.family;

import static sparksvi.internal.kernel.SpecialFunctions.digammaDifference;
import static sparksvi.internal.kernel.SpecialFunctions.sigmoid;
import static sparksvi.internal.kernel.SpecialFunctions.softplus;

import java.util.List;
import org.apache.commons.numbers.gamma.LogBeta;
import org.apache.commons.numbers.gamma.RegularizedBeta;
import sparksvi.internal.kernel.MarsagliaTsang;
import sparksvi.internal.kernel.PathwiseDerivatives;
import sparksvi.internal.kernel.Require;
import sparksvi.math.RandomStream;

/** The beta distribution, drawn as logit z. Its parameters are alpha and beta. */
public record Beta(double alpha, double beta) implements Univariate<Beta> {
  public Beta {
    Require.positive("A beta's alpha", alpha);
    Require.positive("A beta's beta", beta);
  }

  public double mean() {
    return alpha / (alpha + beta);
  }

  /** Returns KL(this || other). */
  public double klDivergence(Beta other) {
    return asDirichlet().klDivergence(other.asDirichlet());
  }

  @Override
  public Link link() {
    return Link.LOGIT;
  }

  @Override
  public double[] parameters() {
    return new double[] {alpha, beta};
  }

  @Override
  public List<Constraint> constraints() {
    return List.of(Constraint.CONCENTRATION, Constraint.CONCENTRATION);
  }

  @Override
  public Beta withParameters(double... parameters) {
    Require.length("A beta's parameters", 2, parameters);
    return new Beta(parameters[0], parameters[1]);
  }

  @Override
  public double[] draw(RandomStream random) {
    return new double[] {
      MarsagliaTsang.logDraw(alpha, random) - MarsagliaTsang.logDraw(beta, random)
    };
  }

  @Override
  public double entropy() {
    return asDirichlet().entropy();
  }

  @Override
  public double linkedEntropy() {
    return asDirichlet().linkedEntropy();
  }

  @Override
  public double[] linkedEntropyGradient() {
    return asDirichlet().linkedEntropyGradient();
  }

  @Override
  public double logDensity(double x) {
    return -alpha * softplus(-x) - beta * softplus(x) - LogBeta.value(alpha, beta);
  }

  @Override
  public double cumulative(double x) {
    if (x > 0) {
      // z rounds to 1 long before 1 - z underflows.
      return 1 - new Beta(/* alpha= */ beta, /* beta= */ alpha).cumulative(-x);
    }
    return x < Gamma.LOG_NEGLIGIBLE
        ? Math.exp(logDensity(x)) / alpha
        : RegularizedBeta.value(sigmoid(x), alpha, beta);
  }

  @Override
  public double[] score(double x) {
    return new double[] {
      digammaDifference(alpha, beta) - softplus(-x), digammaDifference(beta, alpha) - softplus(x)
    };
  }

  @Override
  public double[] velocity(double x) {
    return new double[] {
      PathwiseDerivatives.dLogitBetaDAlpha(alpha, beta, x),
      PathwiseDerivatives.dLogitBetaDBeta(alpha, beta, x)
    };
  }

  private Dirichlet asDirichlet() {
    return new Dirichlet(alpha, beta);
  }
}
