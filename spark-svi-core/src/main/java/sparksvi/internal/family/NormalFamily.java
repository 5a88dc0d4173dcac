package sparksvi.internal.family;

import java.util.Arrays;
import java.util.List;
import sparksvi.internal.family.Prior.NormalPrior;
import sparksvi.internal.kernel.Kernels;

/** A normal posterior under a normal prior. It is stored as a precision and a mean. */
public final class NormalFamily implements PosteriorFamily {
  static final List<String> PARAMETERS = List.of("precision", "mean");

  /** The entropy of a standard normal. */
  static final float UNIT_ENTROPY = (float) (0.5 * Math.log(2 * Math.PI * Math.E));

  private static final int PRECISION = 0;
  private static final int MEAN = 1;

  private final NormalPrior prior;

  NormalFamily(NormalPrior prior) {
    this.prior = prior;
  }

  /** Returns a start whose means are spread by noise of deviation {@code jitter}. */
  public static List<StartingValue> start(double precision, double mean, double jitter) {
    return List.of(StartingValue.exactly(precision), StartingValue.near(mean, jitter));
  }

  @Override
  public String name() {
    return "normal";
  }

  @Override
  public TileSampler sampler(BatchEstimator estimator, Kernels kernels) {
    StandardNormal normal = estimator.standardNormal(kernels);
    return (tile, key, index) ->
        transform(normal.draw(key, index, tile.positions, tile.size), tile);
  }

  @Override
  public ExactTerms exactTerms(Kernels kernels) {
    return new NormalTerms(prior, kernels);
  }

  /** Log precision, and the mean itself. */
  @Override
  public Coordinates coordinates(float minConcentration, Kernels kernels) {
    return tile -> {
      Coordinates.scale(kernels, tile, PRECISION, minConcentration, Coordinates.MAX_CONCENTRATION);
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

  private static final class NormalTerms implements ExactTerms {
    private final Kernels kernels;
    private final float priorMean;
    private final float priorPrecision;
    private final float constant;

    NormalTerms(NormalPrior prior, Kernels kernels) {
      this.kernels = kernels;
      priorMean = (float) prior.mean();
      priorPrecision = (float) (1 / (prior.deviation() * prior.deviation()));
      constant = UNIT_ENTROPY + prior.logNormalizer();
    }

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
