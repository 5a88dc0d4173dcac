package sparksvi.internal.family;

import java.util.Arrays;
import java.util.List;
import sparksvi.internal.family.Prior.BetaPrior;
import sparksvi.internal.kernel.ArrayFunctions;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;

/**
 * ADVI's posterior under a beta prior. The logit has mean log(alpha / beta), and variance 1 / alpha
 * + 1 / beta.
 */
record LogitNormalFamily(BetaPrior prior, BatchEstimator estimator) implements UnitFamily {
  private static final double MOMENT_SPACING = 0.25;
  private static final int MOMENT_NODES_A_SIDE = 24;

  @Override
  public String name() {
    return "logit-normal";
  }

  @Override
  public TileSampler sampler() {
    return new NormalSampler(estimator, LogitNormalFamily::transform);
  }

  @Override
  public ExactTerms exactTerms() {
    return new LogitNormalTerms();
  }

  @Override
  public List<StartingValue> paperStart(List<StartingValue> declared) {
    double shape = 2 * LogScaleCoordinates.START_PRECISION;
    return UnitFamily.start(shape, shape, StartingValue.PAPER_JITTER);
  }

  @Override
  public Coordinates paperCoordinates(float minConcentration) {
    return new LogScaleCoordinates(coordinates(minConcentration));
  }

  @Override
  public double mean(LatentState state, int element) {
    return moment(state, element, 0, 1);
  }

  @Override
  public double variance(LatentState state, int element) {
    return moment(state, element, mean(state, element), 2);
  }

  @Override
  public double logitMean(LatentState state, int element) {
    return Math.log(alpha(state, element) / beta(state, element));
  }

  @Override
  public double logitVariance(LatentState state, int element) {
    return 1 / alpha(state, element) + 1 / beta(state, element);
  }

  /** By the trapezoid rule, since it has no closed form. */
  private double moment(LatentState state, int element, double about, int order) {
    double centre = logitMean(state, element);
    double deviation = Math.sqrt(logitVariance(state, element));
    double total = 0;
    for (int node = -MOMENT_NODES_A_SIDE; node <= MOMENT_NODES_A_SIDE; node++) {
      double noise = node * MOMENT_SPACING;
      double value = 1 / (1 + Math.exp(-centre - deviation * noise));
      total += Math.exp(-noise * noise / 2) * Math.pow(value - about, order);
    }
    return total * MOMENT_SPACING / Math.sqrt(2 * Math.PI);
  }

  private static void transform(float[] noise, Tile tile) {
    int n = tile.size;
    float[] alpha = tile.parameters[ALPHA];
    float[] beta = tile.parameters[BETA];
    float[] logit = tile.value;
    float[] byAlpha = tile.velocity[ALPHA];
    float[] byBeta = tile.velocity[BETA];
    for (int i = 0; i < n; i++) {
      logit[i] = alpha[i] / beta[i];
      noise[i] *= (float) Math.sqrt(1 / alpha[i] + 1 / beta[i]);
    }
    Kernels.best().log(logit, logit, n);
    for (int i = 0; i < n; i++) {
      float shrink = 0.5f * noise[i] / (alpha[i] + beta[i]);
      logit[i] += noise[i];
      byAlpha[i] = 1 - shrink * beta[i];
      byBeta[i] = -1 - shrink * alpha[i];
    }
  }

  /**
   * The terms on the logit's scale, with the Jacobian's. The expected softplus has no closed form,
   * so it is taken by the trapezoid rule, within 1e-4 for deviations up to 2.
   */
  private final class LogitNormalTerms implements ExactTerms {
    private static final int NODES_A_SIDE = 6;
    private static final float SPACING = 0.8f;

    private final Kernels kernels = Kernels.best();
    private final ArrayFunctions functions = new ArrayFunctions(kernels);
    private final float priorAlpha = (float) prior.alpha();
    private final float priorTotal = (float) (prior.alpha() + prior.beta());
    private final float constant = NormalFamily.UNIT_ENTROPY + prior.logNormalizer();
    private final float[] centre = Tiles.tile();
    private final float[] deviation = Tiles.tile();
    private final float[] logit = Tiles.tile();
    private final float[] term = Tiles.tile();
    private final float[] meanSigmoid = Tiles.tile();
    private final float[] spreadSigmoid = Tiles.tile();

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
        float mean =
            tile.parameters[ALPHA][i] / (tile.parameters[ALPHA][i] + tile.parameters[BETA][i]);
        tile.gradient[ALPHA][i] += byLogPrecision * (1 - mean) + byCentre;
        tile.gradient[BETA][i] += byLogPrecision * mean - byCentre;
      }
    }

    private void locate(Tile tile) {
      int n = tile.size;
      float[] alpha = tile.parameters[ALPHA];
      float[] beta = tile.parameters[BETA];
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
