package sparksvi.internal.score;

import java.io.Serializable;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.engine.GlobalDraws;
import sparksvi.internal.model.BlockModel;
import sparksvi.math.RandomStream;

/** What counts and binary data each mean for predicting, scoring and sampling rows. */
public interface Likelihood extends Serializable {
  /** Predicts each entry of a row: its mean under the posterior. */
  interface Predictor {
    double[] predict(InferredRows rows, int row);
  }

  /**
   * A row in two parts.
   *
   * @param hidden the entries to score, which may be zeros
   */
  record HeldOutSplit(SparseRow seen, SparseRow hidden) {}

  /** The log probability of so many hidden tokens or entries. */
  record HeldOutScore(double logProbability, double size) {}

  Predictor predictor(Scorer scorer);

  /** Hides a random part of a row. */
  HeldOutSplit split(SparseRow row, int columns, double fraction, RandomStream random);

  /** Takes the hidden part from a second row, which the user set aside. */
  HeldOutSplit pair(SparseRow seen, SparseRow heldOut, int columns);

  HeldOutScore score(double[] predicted, HeldOutSplit split);

  /**
   * Returns a model with some of this one's globals and the first of its locals, whose log joint is
   * the likelihood.
   */
  BlockModel alone(BlockModel model);

  /** Draws a new row's latents from their prior, and then its entries. */
  double[] sample(BlockModel model, GlobalDraws weights, RandomStream random);
}
