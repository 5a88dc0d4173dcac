package sparksvi.internal.family;

import static sparksvi.internal.kernel.ArraySampler.SHAPE_OFFSET;

import java.util.Arrays;
import java.util.List;
import sparksvi.internal.family.BatchEstimator.EstimatorKind;
import sparksvi.internal.family.Prior.UnitGammaPrior;
import sparksvi.internal.kernel.Tiles;
import sparksvi.math.RandomStream;

/** A gamma posterior under a gamma prior. */
record GammaFamily(UnitGammaPrior prior, BatchEstimator estimator) implements PositiveFamily {
  @Override
  public String name() {
    return "gamma";
  }

  @Override
  public TileSampler sampler() {
    return new GammaSampler();
  }

  @Override
  public ExactTerms exactTerms() {
    return new GammaTerms();
  }

  @Override
  public Coordinates paperCoordinates(float minConcentration) {
    return new SoftplusCoordinates();
  }

  @Override
  public List<StartingValue> paperStart(List<StartingValue> declared) {
    return List.of(StartingValue.softplusNear(0.5), StartingValue.softplusNear(0));
  }

  @Override
  public double relativeVariance(double shape) {
    return 1 / shape;
  }

  /** A gamma draw: a standard one, times mean / shape. */
  private final class GammaSampler implements TileSampler {
    private final StandardGamma gamma = StandardGamma.of(estimator);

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
      if (estimator.kind() == EstimatorKind.BBVI) {
        score(tile);
        return;
      }
      float[] logVelocity = gamma.velocity;
      float[] velocity = tile.velocity[SHAPE];
      for (int i = 0; i < n; i++) {
        velocity[i] = value[i] * (logVelocity[i] - 1);
      }
      System.arraycopy(value, 0, tile.velocity[MEAN], 0, n);
      if (estimator.hasCorrection()) {
        System.arraycopy(gamma.correction, 0, tile.correction[SHAPE], 0, n);
        Arrays.fill(tile.correction[MEAN], 0);
      }
    }

    /** The score function holds a draw still as the parameters move. */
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

  private final class GammaTerms implements ExactTerms {
    private final GammaPriorTile priors = new GammaPriorTile(prior);
    private final ShapeTerms shapeTerms = new ShapeTerms();
    private final float[] scratch = Tiles.tile();

    @Override
    public void elbo(Tile tile, float[] out) {
      int n = tile.size;
      float[] mean = tile.parameters[MEAN];
      priors.load(tile);
      float[] logNormalizer = priors.logNormalizer;
      float[] priorRate = priors.rate;
      shapeTerms.value(tile.parameters[SHAPE], priors.shape, mean, out, n);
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
      priors.load(tile);
      float[] priorShape = priors.shape;
      float[] priorRate = priors.rate;
      shapeTerms.derivative(tile.parameters[SHAPE], priorShape, scratch, n);
      for (int i = 0; i < n; i++) {
        shapeGradient[i] += scratch[i];
        meanGradient[i] += priorShape[i] - priorRate[i] * mean[i];
      }
    }
  }
}
