package sparksvi.benchmarks.papers;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import sparksvi.family.Gamma;
import sparksvi.gradient.Draw;
import sparksvi.gradient.GradientEstimator;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.PositiveFamily;
import sparksvi.internal.family.Prior.GammaPrior;
import sparksvi.internal.family.Prior.UnitGammaPrior;
import sparksvi.internal.family.TileSampler;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.SpecialFunctions;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.Site;
import sparksvi.internal.pass.Block;
import sparksvi.math.RandomStream;

/**
 * The gradient as the RSVI paper takes it, for a model whose latents are all gammas: every term is
 * sampled, and every correction is multiplied by the whole log joint. A fit does neither.
 */
final class WholeLogJoint {
  private WholeLogJoint() {}

  /**
   * Estimates the gradient of the expected log joint from one draw of every latent. The ELBO's has
   * the entropy's too, which is exact and so adds no variance.
   *
   * @return the derivatives in the softplus coordinates of all the shapes, and of all the means.
   *     Weights come first, then each block's latents.
   */
  static double[][] gradient(
      PaperFit fit, GradientEstimator<Gamma> estimator, RandomStream random) {
    List<Drawn> drawn = new ArrayList<>();
    List<LatentMatrix> weights = fit.model.globals();
    Site[] weightSites = new Site[weights.size()];
    for (int layer = 0; layer < weightSites.length; layer++) {
      LatentMatrix latent = weights.get(layer);
      Drawn next = new Drawn(latent, fit.weights()[layer], latent.size(), estimator, random);
      drawn.add(next);
      weightSites[layer] = next.site(Factors.sums(next.values, latent.groups(), latent.width()));
    }
    LogJoint joint = fit.model.logJoint(weightSites, Kernels.best());
    double logJoint = 0;
    for (Block block : fit.blocks) {
      Site[] sites = new Site[block.locals.length];
      for (int layer = 0; layer < sites.length; layer++) {
        LatentMatrix latent = fit.model.locals().get(layer);
        int size = block.rows.size() * latent.width();
        Drawn next = new Drawn(latent, block.locals[layer], size, estimator, random);
        drawn.add(next);
        sites[layer] = next.site(next.values);
      }
      double[] byRow = new double[block.rows.size()];
      joint.add(block.rows, sites, byRow, 0);
      logJoint += Arrays.stream(byRow).sum();
    }
    joint.finish();
    double whole = logJoint + drawn.stream().mapToDouble(Drawn::logPrior).sum();
    List<double[][]> parts = drawn.stream().map(part -> part.gradient(whole)).toList();
    return Stream.of(0, 1)
        .map(index -> parts.stream().flatMapToDouble(part -> Arrays.stream(part[index])).toArray())
        .toArray(double[][]::new);
  }

  /** A draw of one matrix of latents, with room for the model's derivatives. */
  private static final class Drawn {
    final float[] values;
    private final GammaPrior prior;
    private final float[][] parameters;
    private final Draw[] draws;
    private final float[] slopes;
    private float[] linearSlopes = Site.UNWANTED;

    Drawn(
        LatentMatrix latent,
        LatentState state,
        int size,
        GradientEstimator<Gamma> estimator,
        RandomStream random) {
      // Under the papers' recipe, all of a layer's units have one prior.
      prior = ((UnitGammaPrior) latent.prior()).units().get(0);
      parameters = state.parameters;
      draws = new Draw[size];
      values = Tiles.allocate(size);
      slopes = Tiles.allocate(size);
      for (int i = 0; i < size; i++) {
        draws[i] =
            estimator.draw(
                Gamma.withMean(PositiveFamily.shapes(state)[i], PositiveFamily.means(state)[i]),
                random);
        values[i] = (float) Math.exp(draws[i].point()[0]) + TileSampler.POSITIVE_FLOOR;
      }
    }

    /** Terms that are linear in the latents take {@code linear}, which for weights is summed. */
    Site site(float[] linear) {
      linearSlopes = new float[linear.length];
      return new Site(values, slopes, linear, linearSlopes, Site.UNWANTED);
    }

    /** The terms that the model leaves out. With a rate of zero it supplies the constant. */
    double logPrior() {
      double shape = prior.shape();
      double rate = prior.rate();
      double total = rate == 0 ? 0 : shape * Math.log(rate) - SpecialFunctions.logGamma(shape);
      total *= draws.length;
      for (int i = 0; i < draws.length; i++) {
        total += (shape - 1) * draws[i].point()[0] - rate * values[i];
      }
      return total;
    }

    double[][] gradient(double logJoint) {
      double[][] gradient = new double[2][draws.length];
      for (int i = 0; i < draws.length; i++) {
        double slope = (double) slopes[i] + linearSlopes[i % linearSlopes.length] - prior.rate();
        double byLog = slope * Math.exp(draws[i].point()[0]) + prior.shape() - 1;
        double[] byParameter = draws[i].gradient(logJoint, byLog);
        for (int parameter = 0; parameter < 2; parameter++) {
          double softplusSlope = -Math.expm1(-parameters[parameter][i]);
          gradient[parameter][i] = softplusSlope * byParameter[parameter];
        }
      }
      return gradient;
    }
  }
}
