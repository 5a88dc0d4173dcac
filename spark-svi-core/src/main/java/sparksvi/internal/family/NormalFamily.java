package sparksvi.internal.family;

import java.util.Arrays;
import java.util.List;
import sparksvi.internal.family.Prior.NormalPrior;
import sparksvi.internal.kernel.Kernels;

/** A normal posterior under a normal prior. It is stored as a precision and a mean. */
public record NormalFamily(NormalPrior prior, BatchEstimator estimator) implements PosteriorFamily {
  /** The entropy of a standard normal. */
  static final float UNIT_ENTROPY = (float) (0.5 * Math.log(2 * Math.PI * Math.E));

  private static final int PRECISION = 0;
  private static final int MEAN = 1;

  /** Returns a start whose means are spread by noise of deviation {@code jitter}. */
  public static List<StartingValue> start(double precision, double mean, double jitter) {
    return List.of(StartingValue.exactly(precision), StartingValue.near(mean, jitter));
  }

  @Override
  public String name() {
    return "normal";
  }

  @Override
  public TileSampler sampler() {
    return new NormalSampler(estimator, NormalFamily::transform);
  }

  @Override
  public ExactTerms exactTerms() {
    return new NormalTerms();
  }

  /** Log precision, and the mean itself. */
  @Override
  public Coordinates coordinates(float minConcentration) {
    return tile -> {
      Coordinates.scale(tile, PRECISION, minConcentration, Coordinates.MAX_CONCENTRATION);
      Coordinates.shift(tile.parameters[MEAN], tile.gradient[MEAN], tile.size);
    };
  }

  @Override
  public double mean(LatentState state, int element) {
    return state.parameters[MEAN][element];
  }

  @Override
  public double variance(LatentState state, int element) {
    return 1.0 / state.parameters[PRECISION][element];
  }

  private static void transform(float[] noise, Tile tile) {
    for (int i = 0; i < tile.size; i++) {
      float spread = noise[i] / (float) Math.sqrt(tile.parameters[PRECISION][i]);
      tile.value[i] = tile.parameters[MEAN][i] + spread;
      tile.velocity[PRECISION][i] = -0.5f * spread;
    }
    Arrays.fill(tile.velocity[MEAN], 1);
  }

  private final class NormalTerms implements ExactTerms {
    private final Kernels kernels = Kernels.best();
    private final float priorMean = (float) prior.mean();
    private final float priorPrecision = (float) (1 / (prior.deviation() * prior.deviation()));
    private final float constant = UNIT_ENTROPY + prior.logNormalizer();

    @Override
    public void elbo(Tile tile, float[] out) {
      float[] precision = tile.parameters[PRECISION];
      kernels.log(precision, out, tile.size);
      for (int i = 0; i < tile.size; i++) {
        float gap = tile.parameters[MEAN][i] - priorMean;
        out[i] = constant - 0.5f * (out[i] + priorPrecision * (gap * gap + 1 / precision[i]));
      }
    }

    @Override
    public void addGradient(Tile tile) {
      for (int i = 0; i < tile.size; i++) {
        tile.gradient[PRECISION][i] += 0.5f * (priorPrecision / tile.parameters[PRECISION][i] - 1);
        tile.gradient[MEAN][i] += priorPrecision * (priorMean - tile.parameters[MEAN][i]);
      }
    }
  }
}
