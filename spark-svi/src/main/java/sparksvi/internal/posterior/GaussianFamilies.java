package sparksvi.internal.posterior;

import java.util.Arrays;
import sparksvi.internal.kernel.ArrayFunctions;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;

/** ADVI's families: a normal over a latent, its log or its logit, with the Jacobian's term. */
final class GaussianFamilies {
  private static final float UNIT_ENTROPY = (float) (0.5 * Math.log(2 * Math.PI * Math.E));

  private GaussianFamilies() {}

  /** A normal posterior under a normal prior. */
  static final class Plain implements BatchFamily {
    private final Kernels kernels;
    private final float priorMean;
    private final float priorPrecision;
    private final float constant;

    Plain(Prior prior, Kernels kernels) {
      this.kernels = kernels;
      priorMean = (float) prior.first();
      priorPrecision = (float) (1 / (prior.second() * prior.second()));
      constant = UNIT_ENTROPY + prior.logNormalizer();
    }

    @Override
    public void elbo(Tile tile, float[] out) {
      float[] precision = tile.parameters[0];
      kernels.log(precision, out, tile.size);
      for (int i = 0; i < tile.size; i++) {
        float gap = tile.parameters[1][i] - priorMean;
        out[i] = constant - 0.5f * (out[i] + priorPrecision * (gap * gap + 1 / precision[i]));
      }
    }

    @Override
    public void addGradient(Tile tile) {
      for (int i = 0; i < tile.size; i++) {
        tile.gradient[0][i] += 0.5f * (priorPrecision / tile.parameters[0][i] - 1);
        tile.gradient[1][i] += priorPrecision * (priorMean - tile.parameters[1][i]);
      }
    }
  }

  /** A log-normal posterior under a gamma prior. */
  static final class Log implements BatchFamily {
    private final Kernels kernels;
    private final float priorShape;
    private final float priorRate;
    private final float constant;
    private final float[] logMean = Tiles.tile();

    Log(Prior prior, Kernels kernels) {
      this.kernels = kernels;
      priorShape = (float) prior.first();
      priorRate = (float) prior.second();
      constant = UNIT_ENTROPY + prior.logNormalizer();
    }

    @Override
    public void elbo(Tile tile, float[] out) {
      float[] precision = tile.parameters[0];
      float[] mean = tile.parameters[1];
      kernels.log(precision, out, tile.size);
      kernels.log(mean, logMean, tile.size);
      for (int i = 0; i < tile.size; i++) {
        float meanLog = logMean[i] - 0.5f / precision[i];
        out[i] = constant - 0.5f * out[i] + priorShape * meanLog - priorRate * mean[i];
      }
    }

    @Override
    public void addGradient(Tile tile) {
      int n = tile.size;
      float[] precision = tile.parameters[0];
      float[] mean = tile.parameters[1];
      float[] precisionGradient = tile.gradient[0];
      float[] meanGradient = tile.gradient[1];
      for (int i = 0; i < n; i++) {
        precisionGradient[i] += 0.5f * (priorShape / precision[i] - 1);
        meanGradient[i] += priorShape - priorRate * mean[i];
      }
    }
  }

  /**
   * A logit-normal posterior under a beta prior. The expected softplus has no closed form, so it is
   * taken by the trapezoid rule, within 1e-4 for deviations up to 2.
   */
  static final class Logit implements BatchFamily {
    private static final int NODES_A_SIDE = 6;
    private static final float SPACING = 0.8f;

    private final Kernels kernels;
    private final ArrayFunctions functions;
    private final float priorAlpha;
    private final float priorTotal;
    private final float constant;
    private final float[] centre = Tiles.tile();
    private final float[] deviation = Tiles.tile();
    private final float[] logit = Tiles.tile();
    private final float[] term = Tiles.tile();
    private final float[] meanSigmoid = Tiles.tile();
    private final float[] spreadSigmoid = Tiles.tile();

    Logit(Prior prior, Kernels kernels) {
      this.kernels = kernels;
      functions = new ArrayFunctions(kernels);
      priorAlpha = (float) prior.first();
      priorTotal = (float) (prior.first() + prior.second());
      constant = UNIT_ENTROPY + prior.logNormalizer();
    }

    @Override
    public void elbo(Tile tile, float[] out) {
      int n = tile.size;
      locate(tile);
      kernels.log(deviation, out, n);
      for (int i = 0; i < n; i++) {
        out[i] += constant + priorAlpha * centre[i];
      }
      for (int node = -NODES_A_SIDE; node <= NODES_A_SIDE; node++) {
        float weight = priorTotal * moveTo(node * SPACING, n);
        functions.softplus(logit, term, n);
        for (int i = 0; i < n; i++) {
          out[i] -= weight * term[i];
        }
      }
    }

    @Override
    public void addGradient(Tile tile) {
      int n = tile.size;
      locate(tile);
      Arrays.fill(meanSigmoid, 0);
      Arrays.fill(spreadSigmoid, 0);
      for (int node = -NODES_A_SIDE; node <= NODES_A_SIDE; node++) {
        float noise = node * SPACING;
        float weight = priorTotal * moveTo(noise, n);
        kernels.sigmoid(logit, term, n);
        for (int i = 0; i < n; i++) {
          meanSigmoid[i] += weight * term[i];
          spreadSigmoid[i] += weight * noise * term[i];
        }
      }
      for (int i = 0; i < n; i++) {
        float byCentre = priorAlpha - meanSigmoid[i];
        float byLogPrecision = 0.5f * (deviation[i] * spreadSigmoid[i] - 1);
        float mean = tile.parameters[0][i] / (tile.parameters[0][i] + tile.parameters[1][i]);
        tile.gradient[0][i] += byLogPrecision * (1 - mean) + byCentre;
        tile.gradient[1][i] += byLogPrecision * mean - byCentre;
      }
    }

    private void locate(Tile tile) {
      int n = tile.size;
      float[] alpha = tile.parameters[0];
      float[] beta = tile.parameters[1];
      for (int i = 0; i < n; i++) {
        centre[i] = alpha[i] / beta[i];
        deviation[i] = (float) Math.sqrt(1 / alpha[i] + 1 / beta[i]);
      }
      kernels.log(centre, centre, n);
    }

    /** Sets the logits to a node of the rule, and returns its weight. */
    private float moveTo(float noise, int n) {
      for (int i = 0; i < n; i++) {
        logit[i] = centre[i] + noise * deviation[i];
      }
      return (float) (SPACING * Math.exp(-noise * noise / 2) / Math.sqrt(2 * Math.PI));
    }
  }
}
