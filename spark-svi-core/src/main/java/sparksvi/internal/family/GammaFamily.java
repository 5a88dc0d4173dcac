package sparksvi.internal.family;

import static sparksvi.internal.kernel.ArraySampler.SHAPE_OFFSET;

import java.util.Arrays;
import java.util.List;
import sparksvi.internal.family.Prior.UnitGammaPrior;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.math.RandomStream;

/** A gamma posterior under a gamma prior. */
final class GammaFamily extends PositiveFamily {
  private final UnitGammaPrior prior;

  GammaFamily(UnitGammaPrior prior) {
    this.prior = prior;
  }

  @Override
  public String name() {
    return "gamma";
  }

  @Override
  public TileSampler sampler(BatchEstimator estimator, Kernels kernels) {
    return new GammaSampler(estimator.standardGamma(kernels), estimator.hasCorrection());
  }

  @Override
  public ExactTerms exactTerms(Kernels kernels) {
    return new GammaTerms(prior, kernels);
  }

  @Override
  public boolean hasCorrection(BatchEstimator estimator) {
    return estimator.hasCorrection();
  }

  @Override
  public Coordinates paperCoordinates(float minConcentration, Kernels kernels) {
    return new SoftplusCoordinates(kernels);
  }

  @Override
  public List<StartingValue> paperStart(List<StartingValue> declared) {
    return List.of(StartingValue.softplusNear(0.5), StartingValue.softplusNear(0));
  }

  @Override
  double relativeVariance(double shape) {
    return 1 / shape;
  }

  /** A gamma draw: a standard one, times mean / shape. */
  private static final class GammaSampler implements TileSampler {
    private final StandardGamma gamma;
    private final boolean corrected;

    GammaSampler(StandardGamma gamma, boolean corrected) {
      this.gamma = gamma;
      this.corrected = corrected;
    }

    @Override
    public void draw(Tile tile, long key, int index) {
      int n = tile.size;
      float[] shape = tile.parameters[SHAPE];
      float[] mean = tile.parameters[MEAN];
      float[] value = tile.value;
      float[] ratio = gamma.ratio;
      gamma.draw(RandomStream.key(key, index), tile.positions, shape, n);
      for (int i = 0; i < n; i++) {
        value[i] = ratio[i] * (1 + SHAPE_OFFSET / shape[i]) * mean[i] + POSITIVE_FLOOR;
      }
      if (gamma.isStill()) {
        score(tile);
        return;
      }
      float[] logVelocity = gamma.velocity;
      float[] velocity = tile.velocity[SHAPE];
      for (int i = 0; i < n; i++) {
        velocity[i] = value[i] * (logVelocity[i] - 1);
      }
      System.arraycopy(value, 0, tile.velocity[MEAN], 0, n);
      if (corrected) {
        System.arraycopy(gamma.correction, 0, tile.correction[SHAPE], 0, n);
        Arrays.fill(tile.correction[MEAN], 0);
      }
    }

    private void score(Tile tile) {
      int n = tile.size;
      float[] shape = tile.parameters[SHAPE];
      float[] ratio = gamma.ratio;
      float[] standardScore = gamma.correction;
      float[] byShape = tile.correction[SHAPE];
      float[] byMean = tile.correction[MEAN];
      for (int i = 0; i < n; i++) {
        byMean[i] = shape[i] * (ratio[i] - 1) + SHAPE_OFFSET * ratio[i];
        byShape[i] = standardScore[i] - byMean[i];
      }
      Arrays.fill(tile.velocity[SHAPE], 0);
      Arrays.fill(tile.velocity[MEAN], 0);
    }
  }

  private static final class GammaTerms implements ExactTerms {
    private final GammaPriorTile prior;
    private final ShapeTerms shapeTerms;
    private final float[] scratch = Tiles.tile();

    GammaTerms(UnitGammaPrior prior, Kernels kernels) {
      this.prior = new GammaPriorTile(prior);
      shapeTerms = new ShapeTerms(kernels);
    }

    @Override
    public void elbo(Tile tile, float[] out) {
      int n = tile.size;
      float[] mean = tile.parameters[MEAN];
      prior.load(tile);
      float[] logNormalizer = prior.logNormalizer;
      float[] priorRate = prior.rate;
      shapeTerms.value(tile.parameters[SHAPE], prior.shape, mean, out, n);
      for (int i = 0; i < n; i++) {
        out[i] += logNormalizer[i] - priorRate[i] * mean[i];
      }
    }

    @Override
    public void addGradient(Tile tile) {
      int n = tile.size;
      float[] mean = tile.parameters[MEAN];
      float[] shapeGradient = tile.gradient[SHAPE];
      float[] meanGradient = tile.gradient[MEAN];
      prior.load(tile);
      float[] priorShape = prior.shape;
      float[] priorRate = prior.rate;
      shapeTerms.derivative(tile.parameters[SHAPE], priorShape, scratch, n);
      for (int i = 0; i < n; i++) {
        shapeGradient[i] += scratch[i];
        meanGradient[i] += priorShape[i] - priorRate[i] * mean[i];
      }
    }
  }
}
