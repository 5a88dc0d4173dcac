package sparksvi.internal.models.betagamma;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.LongFunction;
import sparksvi.family.Beta;
import sparksvi.internal.family.BatchEstimator;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.PositiveFamily;
import sparksvi.internal.family.UnitFamily;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.InferredRows;
import sparksvi.internal.model.Output;
import sparksvi.internal.model.Predictor;
import sparksvi.internal.model.Weights;
import sparksvi.math.RandomStream;

/** Predicts the probability of each of a row's entries, and draws new rows. */
final class BetaGammaPredictor implements Predictor {
  /** Keeps a probability and its complement above zero. */
  private static final double MAX_LOGIT = 30;

  private final BetaGammaModel model;
  private final LatentState[] globals;
  private final BatchEstimator estimator;

  /** Of each weight. They are worked out when a row is first predicted. */
  private float[] variances = {};

  private float[] meanSquares = {};

  BetaGammaPredictor(BetaGammaModel model, Weights weights) {
    this.model = model;
    globals = weights.states();
    estimator = weights.method().estimator();
  }

  @Override
  public Optional<List<double[][]>> read(Output output, InferredRows rows) {
    if (output != Output.RECONSTRUCTION) {
      return Optional.empty();
    }
    if (variances.length == 0) {
      float[] means = PositiveFamily.means(globals[0]);
      PositiveFamily family = model.weightPrior().family(estimator);
      variances = new float[means.length];
      meanSquares = new float[means.length];
      for (int i = 0; i < model.columns() * model.width(); i++) {
        variances[i] = (float) family.variance(globals[0], i);
        meanSquares[i] = variances[i] + means[i] * means[i];
      }
    }
    return Optional.of(rows.each(row -> predict(rows, row)));
  }

  @Override
  public List<double[]> sample(List<Long> numbers, long seed, LongFunction<float[][]> draws) {
    return numbers.stream()
        .map(row -> sample(draws.apply(row), RandomStream.of(seed, row)))
        .toList();
  }

  /**
   * The mean of sigmoid(l) for a logit l of mean m and variance v is close to sigmoid(m / sqrt(1 +
   * pi v / 8)) (MacKay, "The Evidence Framework Applied to Classification Networks").
   */
  private double[] predict(InferredRows rows, int row) {
    UnitFamily latents = model.latentPrior().family(estimator);
    double[] centres = rows.summarize(0, row, latents::logitMean);
    double[] spreads = rows.summarize(0, row, latents::logitVariance);
    double[] logits = logits(centres, global -> globals[global].location());
    double[] fromLatents = Factors.product(spreads, meanSquares, model.columns());
    double[] fromWeights =
        Factors.product(
            Arrays.stream(centres).map(m -> m * m).toArray(), variances, model.columns());
    Arrays.setAll(
        logits,
        d -> sigmoid(logits[d] / Math.sqrt(1 + Math.PI / 8 * (fromLatents[d] + fromWeights[d]))));
    return logits;
  }

  private double[] sample(float[][] drawn, RandomStream random) {
    Beta prior = new Beta(model.latentPrior().alpha(), model.latentPrior().beta());
    double[] latents = new double[model.width()];
    Arrays.setAll(latents, k -> prior.draw(random)[0]);
    return Arrays.stream(logits(latents, global -> drawn[global]))
        .map(logit -> random.nextDouble() < sigmoid(logit) ? 1 : 0)
        .toArray();
  }

  private double[] logits(double[] latents, IntFunction<float[]> values) {
    double[] logits = Factors.product(latents, values.apply(0), model.columns());
    if (model.hasIntercept()) {
      float[] bias = values.apply(BetaGammaModel.BIAS);
      Arrays.setAll(logits, column -> logits[column] + bias[column]);
    }
    return logits;
  }

  private static double sigmoid(double logit) {
    return 1 / (1 + Math.exp(-Math.max(-MAX_LOGIT, Math.min(MAX_LOGIT, logit))));
  }
}
