package sparksvi.ml;

import java.io.Serializable;

/**
 * How well a variational autoencoder explains some rows, by 100 independent draws for each.
 *
 * @param numRows the rows scored, without any that were skipped
 * @param logLikelihoodPerRow the mean log likelihood of a row, by importance sampling. On average
 *     it errs low.
 * @param elboPerRow the mean ELBO of a row, whichever objective was fitted
 */
public record AutoencoderEvaluation(long numRows, double logLikelihoodPerRow, double elboPerRow)
    implements Serializable {
  @Override
  public String toString() {
    return "AutoencoderEvaluation: numRows=%d, logLikelihoodPerRow=%s, elboPerRow=%s"
        .formatted(numRows, logLikelihoodPerRow, elboPerRow);
  }
}
