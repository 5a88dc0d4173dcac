package sparksvi.internal.models.def;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;
import org.apache.commons.statistics.distribution.PoissonDistribution;
import sparksvi.family.Gamma;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.Prior.GammaPrior;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.InferredRows;
import sparksvi.internal.model.Output;
import sparksvi.internal.model.Predictor;
import sparksvi.math.RandomStream;

/** Predicts a row's counts, divides them among the factors of each layer, and draws new rows. */
final class DefPredictor implements Predictor {
  /** Beyond this rate, a normal draw stands in for a Poisson one. */
  private static final double LARGE = 1e4;

  private final DefModel model;
  private final UpperWeights weights;
  private final double[] topicMasses;

  DefPredictor(DefModel model, LatentState[] globals) {
    this.model = model;
    weights = new UpperWeights(model, globals);
    topicMasses = weights.masses()[0];
  }

  @Override
  public Optional<List<double[][]>> read(Output output, InferredRows rows) {
    return Optional.ofNullable(
        switch (output) {
          case RECONSTRUCTION ->
              rows.each(
                  row -> Factors.product(rows.means(0, row), weights.means(0), model.columns()));
          case TOPIC_DISTRIBUTION -> rows.each(row -> topicShares(rows, row));
          case UPPER_DISTRIBUTION -> rows.map(row -> upperShares(rows, row));
          default -> null;
        });
  }

  @Override
  public List<double[]> sample(List<Long> numbers, long seed, LongFunction<float[][]> draws) {
    return numbers.stream()
        .map(row -> sample(draws.apply(row), RandomStream.of(seed, row)))
        .toList();
  }

  /** A latent's scale is arbitrary, so each is weighed by its topic's total weight. */
  private double[] topicShares(InferredRows rows, int row) {
    double[] counts = rows.means(0, row);
    Arrays.setAll(counts, k -> counts[k] * topicMasses[k]);
    double total = Arrays.stream(counts).sum();
    return Arrays.stream(counts).map(count -> count / total).toArray();
  }

  private double[][] upperShares(InferredRows rows, int row) {
    double[][] layers = new double[model.depth() - 1][];
    double[] shares = topicShares(rows, row);
    for (int layer = 1; layer < model.depth(); layer++) {
      shares = weights.attribute(layer, shares, rows.means(layer, row));
      layers[layer - 1] = shares;
    }
    return layers;
  }

  /** Each layer's latents give the means of those below, down to the counts' rates. */
  private double[] sample(float[][] drawn, RandomStream random) {
    int top = model.depth() - 1;
    double[] values = model.localPriors(top).stream().mapToDouble(GammaPrior::mean).toArray();
    for (int layer = top; layer >= 0; layer--) {
      List<GammaPrior> priors = model.localPriors(layer);
      for (int k = 0; k < values.length; k++) {
        double shape = priors.get(k).shape();
        values[k] = values[k] / shape * Math.exp(new Gamma(shape, 1).draw(random)[0]);
      }
      values =
          Factors.product(
              values, drawn[layer], layer == 0 ? model.columns() : model.widths().get(layer - 1));
    }
    return Arrays.stream(values).map(rate -> poisson(rate, random)).toArray();
  }

  private static double poisson(double rate, RandomStream random) {
    if (rate > LARGE) {
      return Math.rint(rate + Math.sqrt(rate) * random.nextGaussian());
    }
    return rate > 0 ? PoissonDistribution.of(rate).createSampler(random::nextLong).sample() : 0;
  }
}
