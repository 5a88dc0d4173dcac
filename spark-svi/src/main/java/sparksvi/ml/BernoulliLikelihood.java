package sparksvi.ml;

import java.util.Arrays;
import sparksvi.family.Beta;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.posterior.Moments;
import sparksvi.internal.posterior.Prior;
import sparksvi.internal.posterior.Support;
import sparksvi.math.RandomStream;

/** Binary data. Hidden entries are missing while a row is inferred, and are then predicted. */
final class BernoulliLikelihood implements Likelihood {
  private static final long serialVersionUID = 1L;

  /** Keeps a probability and its complement above zero. */
  private static final double MAX_LOGIT = 30;

  /**
   * The mean of sigmoid(l) for a logit l of mean m and variance v is close to sigmoid(m / sqrt(1 +
   * pi v / 8)) (MacKay, "The Evidence Framework Applied to Classification Networks").
   */
  @Override
  public Predictor predictor(Scorer scorer) {
    int columns = scorer.source.columns();
    float[] shapes = scorer.globals[0].parameters[0];
    float[] means = scorer.globals[0].parameters[1];
    float[] variances = new float[means.length];
    float[] meanSquares = new float[means.length];
    Moments weights = new Moments(Support.POSITIVE, scorer.isGaussian());
    for (int i = 0; i < scorer.source.model().globals().get(0).size(); i++) {
      variances[i] = (float) weights.variance(shapes[i], means[i]);
      meanSquares[i] = variances[i] + means[i] * means[i];
    }
    return (rows, row) -> {
      double[] centres = rows.summarize(0, row, rows.moments(0)::logitMean);
      double[] spreads = rows.summarize(0, row, rows.moments(0)::logitVariance);
      double[] logits = Entries.product(centres, means, columns);
      double[] fromLatents = Entries.product(spreads, meanSquares, columns);
      double[] fromWeights =
          Entries.product(Arrays.stream(centres).map(m -> m * m).toArray(), variances, columns);
      Arrays.setAll(
          logits,
          d -> sigmoid(logits[d] / Math.sqrt(1 + Math.PI / 8 * (fromLatents[d] + fromWeights[d]))));
      return logits;
    };
  }

  @Override
  public HeldOutSplit split(SparseRow row, int columns, double fraction, RandomStream random) {
    float[] values = Entries.dense(row, columns);
    Entries seen = new Entries();
    Entries hidden = new Entries();
    for (int column = 0; column < columns; column++) {
      boolean hides = random.nextDouble() < fraction && !Float.isNaN(values[column]);
      seen.addUnlessZero(column, hides ? Float.NaN : values[column]);
      if (hides) {
        hidden.add(column, values[column]);
      }
    }
    return new HeldOutSplit(seen.toRow(), hidden.toRow());
  }

  /** The entries to score are those that the first row lacks and the second has. */
  @Override
  public HeldOutSplit pair(SparseRow seen, SparseRow heldOut, int columns) {
    float[] values = Entries.dense(heldOut, columns);
    Entries hidden = new Entries();
    for (int i = 0; i < seen.columns.length; i++) {
      if (Float.isNaN(seen.values[i]) && !Float.isNaN(values[seen.columns[i]])) {
        hidden.add(seen.columns[i], values[seen.columns[i]]);
      }
    }
    return new HeldOutSplit(seen, hidden.toRow());
  }

  @Override
  public HeldOutScore score(double[] predicted, HeldOutSplit split) {
    SparseRow hidden = split.hidden();
    double logProbability = 0;
    for (int i = 0; i < hidden.columns.length; i++) {
      double one = predicted[hidden.columns[i]];
      logProbability += hidden.values[i] == 1 ? Math.log(one) : Math.log1p(-one);
    }
    return new HeldOutScore(logProbability, hidden.columns.length);
  }

  @Override
  public BlockModel alone(BlockModel model) {
    return model;
  }

  @Override
  public double sample(double logit, RandomStream random) {
    return random.nextDouble() < sigmoid(logit) ? 1 : 0;
  }

  @Override
  public double[] sampleLatents(BlockModel model, RowSampler sampler, RandomStream random) {
    LatentMatrix latent = model.locals().get(0);
    Prior prior = latent.prior();
    Beta beta = new Beta(prior.first(), prior.second());
    double[] logits = new double[latent.width()];
    Arrays.setAll(logits, k -> beta.draw(random)[0]);
    return logits;
  }

  private static double sigmoid(double logit) {
    return 1 / (1 + Math.exp(-Math.max(-MAX_LOGIT, Math.min(MAX_LOGIT, logit))));
  }
}
