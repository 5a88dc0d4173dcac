package sparksvi.internal.family;

import static sparksvi.internal.family.TileSampler.POSITIVE_FLOOR;

import java.util.List;
import sparksvi.internal.family.Prior.UnitGammaPrior;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;

/**
 * ADVI's posterior under a gamma prior. Its shape is the precision of the latent's logarithm.
 *
 * <p>It cannot equal a sparse gamma prior: at a shape of 0.1, even a weight that the data says
 * nothing of costs at least 0.51 nats. The auto recipe steps its mean, which stays put when the
 * scale moves, and that gives a better fit.
 */
record LogNormalFamily(UnitGammaPrior prior, BatchEstimator estimator) implements PositiveFamily {
  /**
   * The papers' step size caps what one gradient can do, so it overlooks the rare, huge draws that
   * should hold a wide log-normal back. In ADVI's coordinates the mean then runs away as the scale
   * grows. So the scale stops at 2.
   */
  private static final float PAPER_MIN_PRECISION = 0.25f;

  @Override
  public String name() {
    return "log-normal";
  }

  @Override
  public TileSampler sampler() {
    return new NormalSampler(estimator, LogNormalFamily::transform);
  }

  @Override
  public ExactTerms exactTerms() {
    return new LogNormalTerms();
  }

  @Override
  public List<StartingValue> paperStart(List<StartingValue> declared) {
    double precision = LogScaleCoordinates.START_PRECISION;
    return PositiveFamily.start(precision, Math.exp(0.5 / precision), StartingValue.PAPER_JITTER);
  }

  @Override
  public Coordinates paperCoordinates(float minConcentration) {
    float floor = Math.max(minConcentration, PAPER_MIN_PRECISION);
    return new LogScaleCoordinates(new LocationCoordinates(floor));
  }

  @Override
  public double relativeVariance(double shape) {
    return Math.expm1(1 / shape);
  }

  private static void transform(float[] noise, Tile tile) {
    int n = tile.size;
    float[] precision = tile.parameters[SHAPE];
    float[] mean = tile.parameters[MEAN];
    float[] value = tile.value;
    float[] velocity = tile.velocity[SHAPE];
    for (int i = 0; i < n; i++) {
      float variance = 1 / precision[i];
      float spread = noise[i] * (float) Math.sqrt(variance);
      value[i] = spread - 0.5f * variance;
      velocity[i] = 0.5f * (variance - spread);
    }
    Kernels.best().exp(value, value, n);
    for (int i = 0; i < n; i++) {
      value[i] = value[i] * mean[i] + POSITIVE_FLOOR;
      velocity[i] *= value[i];
    }
    System.arraycopy(value, 0, tile.velocity[MEAN], 0, n);
  }

  /** The logarithm's log precision and its location, which is log(mean) - variance / 2. */
  private static final class LocationCoordinates implements Coordinates {
    private final float minPrecision;
    private final float[] halfVariance = Tiles.tile();

    LocationCoordinates(float minPrecision) {
      this.minPrecision = minPrecision;
    }

    @Override
    public void enter(Tile tile) {
      float[] precision = tile.parameters[SHAPE];
      float[] byLogPrecision = tile.gradient[SHAPE];
      float[] byLogMean = tile.gradient[MEAN];
      for (int i = 0; i < tile.size; i++) {
        halfVariance[i] = 0.5f / precision[i];
        byLogPrecision[i] -= halfVariance[i] * byLogMean[i];
      }
    }

    @Override
    public void move(Tile tile) {
      Coordinates.scale(tile, SHAPE, minPrecision, Coordinates.MAX_CONCENTRATION);
      float[] precision = tile.parameters[SHAPE];
      float[] logMeanMove = tile.gradient[MEAN];
      for (int i = 0; i < tile.size; i++) {
        logMeanMove[i] += 0.5f / precision[i] - halfVariance[i];
      }
      Coordinates.scale(tile, MEAN, MIN_MEAN, MAX_MEAN);
    }
  }

  /** The terms on the logarithm's scale, with the Jacobian's. */
  private final class LogNormalTerms implements ExactTerms {
    private final Kernels kernels = Kernels.best();
    private final GammaPriorTile priors = new GammaPriorTile(prior);
    private final float[] logMean = Tiles.tile();

    @Override
    public void elbo(Tile tile, float[] out) {
      float[] precision = tile.parameters[SHAPE];
      float[] mean = tile.parameters[MEAN];
      priors.load(tile);
      kernels.log(precision, out, tile.size);
      kernels.log(mean, logMean, tile.size);
      for (int i = 0; i < tile.size; i++) {
        float meanLog = logMean[i] - 0.5f / precision[i];
        float constant = NormalFamily.UNIT_ENTROPY + priors.logNormalizer[i];
        out[i] = constant - 0.5f * out[i] + priors.shape[i] * meanLog - priors.rate[i] * mean[i];
      }
    }

    @Override
    public void addGradient(Tile tile) {
      int n = tile.size;
      float[] precision = tile.parameters[SHAPE];
      float[] mean = tile.parameters[MEAN];
      float[] precisionGradient = tile.gradient[SHAPE];
      float[] meanGradient = tile.gradient[MEAN];
      priors.load(tile);
      float[] priorShape = priors.shape;
      float[] priorRate = priors.rate;
      for (int i = 0; i < n; i++) {
        precisionGradient[i] += 0.5f * (priorShape[i] / precision[i] - 1);
        meanGradient[i] += priorShape[i] - priorRate[i] * mean[i];
      }
    }
  }
}
