package sparksvi.internal.family;

import static sparksvi.internal.kernel.ArraySampler.SHAPE_OFFSET;

import java.util.Arrays;
import java.util.List;
import sparksvi.internal.family.Prior.BetaPrior;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.SpecialFunctions;
import sparksvi.internal.kernel.Tiles;
import sparksvi.math.RandomStream;

/** A beta posterior under a beta prior. */
record BetaFamily(BetaPrior prior, BatchEstimator estimator) implements UnitFamily {
  @Override
  public String name() {
    return "beta";
  }

  @Override
  public TileSampler sampler() {
    return switch (estimator.kind()) {
      case GREP -> new StandardizedBetaSampler(true);
      case BBVI -> new StandardizedBetaSampler(false);
      default -> new BetaSampler(StandardGamma.of(estimator), estimator.hasCorrection());
    };
  }

  @Override
  public ExactTerms exactTerms() {
    return new BetaTerms(prior);
  }

  @Override
  public Coordinates paperCoordinates(float minConcentration) {
    return new SoftplusCoordinates();
  }

  @Override
  public List<StartingValue> paperStart(List<StartingValue> declared) {
    return List.of(StartingValue.softplusNear(0.5), StartingValue.softplusNear(0.5));
  }

  @Override
  public double mean(LatentState state, int element) {
    return alpha(state, element) / (alpha(state, element) + beta(state, element));
  }

  @Override
  public double variance(LatentState state, int element) {
    double mean = mean(state, element);
    return mean * (1 - mean) / (alpha(state, element) + beta(state, element) + 1);
  }

  @Override
  public double logitMean(LatentState state, int element) {
    return SpecialFunctions.digamma(alpha(state, element))
        - SpecialFunctions.digamma(beta(state, element));
  }

  @Override
  public double logitVariance(LatentState state, int element) {
    return SpecialFunctions.trigamma(alpha(state, element))
        + SpecialFunctions.trigamma(beta(state, element));
  }

  /** A beta draw's logit: the difference of the logs of two gamma draws. */
  record BetaSampler(StandardGamma gamma, boolean corrected) implements TileSampler {
    @Override
    public void draw(Tile tile, long key, int index) {
      int n = tile.size;
      float[] alpha = tile.parameters[ALPHA];
      float[] beta = tile.parameters[BETA];
      float[] logit = tile.value;
      for (int i = 0; i < n; i++) {
        logit[i] = (alpha[i] + SHAPE_OFFSET) / (beta[i] + SHAPE_OFFSET);
      }
      Kernels.best().log(logit, logit, n);
      for (int side = ALPHA; side <= BETA; side++) {
        gamma.draw(RandomStream.key(key, index, side), tile.positions, tile.parameters[side], n);
        float sign = side == ALPHA ? 1 : -1;
        float[] logRatio = gamma.logRatio;
        float[] logVelocity = gamma.velocity;
        float[] velocity = tile.velocity[side];
        for (int i = 0; i < n; i++) {
          logit[i] += sign * logRatio[i];
          velocity[i] = sign * logVelocity[i];
        }
        if (corrected) {
          System.arraycopy(gamma.correction, 0, tile.correction[side], 0, n);
        }
      }
    }
  }

  /** The gamma terms of the two shapes, less those of their sum. */
  private static final class BetaTerms implements ExactTerms {
    private final float[][] priorShapes = {Tiles.tile(), Tiles.tile()};
    private final float[] priorTotal = Tiles.tile();
    private final float logNormalizer;
    private final ShapeTerms shapeTerms = new ShapeTerms();
    private final float[] total = Tiles.tile();
    private final float[] totalTerm = Tiles.tile();
    private final float[] term = Tiles.tile();

    BetaTerms(BetaPrior prior) {
      Arrays.fill(priorShapes[ALPHA], (float) prior.alpha());
      Arrays.fill(priorShapes[BETA], (float) prior.beta());
      Arrays.fill(priorTotal, priorShapes[ALPHA][0] + priorShapes[BETA][0]);
      logNormalizer = prior.logNormalizer();
    }

    @Override
    public void elbo(Tile tile, float[] out) {
      int n = tile.size;
      sumShapes(tile);
      shapeTerms.value(total, priorTotal, total, totalTerm, n);
      shapeTerms.value(tile.parameters[ALPHA], priorShapes[ALPHA], tile.parameters[ALPHA], out, n);
      shapeTerms.value(tile.parameters[BETA], priorShapes[BETA], tile.parameters[BETA], term, n);
      for (int i = 0; i < n; i++) {
        out[i] += term[i] - totalTerm[i] + logNormalizer;
      }
    }

    @Override
    public void addGradient(Tile tile) {
      int n = tile.size;
      sumShapes(tile);
      shapeTerms.derivative(total, priorTotal, totalTerm, n);
      for (int i = 0; i < n; i++) {
        totalTerm[i] = (totalTerm[i] + priorTotal[i]) / total[i];
      }
      for (int side = ALPHA; side <= BETA; side++) {
        float[] shape = tile.parameters[side];
        float[] gradient = tile.gradient[side];
        float[] priorShape = priorShapes[side];
        shapeTerms.derivative(shape, priorShape, term, n);
        for (int i = 0; i < n; i++) {
          gradient[i] += priorShape[i] + term[i] - shape[i] * totalTerm[i];
        }
      }
    }

    private void sumShapes(Tile tile) {
      float[] alpha = tile.parameters[ALPHA];
      float[] beta = tile.parameters[BETA];
      int n = tile.size;
      for (int i = 0; i < n; i++) {
        total[i] = alpha[i] + beta[i];
      }
    }
  }
}
