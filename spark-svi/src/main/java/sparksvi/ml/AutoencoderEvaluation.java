package sparksvi.ml;

import java.io.Serializable;

/** How well a variational autoencoder explains some rows, by 100 independent draws for each. */
public final class AutoencoderEvaluation implements Serializable {
  private static final long serialVersionUID = 1L;

  private final long rows;
  private final double elbo;
  private final double logLikelihood;

  AutoencoderEvaluation(long rows, double elbo, double logLikelihood) {
    this.rows = rows;
    this.elbo = elbo;
    this.logLikelihood = logLikelihood;
  }

  /** The rows scored, without any that were skipped. */
  public long numRows() {
    return rows;
  }

  /** The mean log likelihood of a row, by importance sampling. On average it errs low. */
  public double logLikelihoodPerRow() {
    return logLikelihood / rows;
  }

  /** The mean ELBO of a row, whichever objective was fitted. */
  public double elboPerRow() {
    return elbo / rows;
  }

  @Override
  public String toString() {
    return "AutoencoderEvaluation: numRows=%d, logLikelihoodPerRow=%s, elboPerRow=%s"
        .formatted(rows, logLikelihoodPerRow(), elboPerRow());
  }
}
