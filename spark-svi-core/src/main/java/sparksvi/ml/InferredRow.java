package sparksvi.ml;

import sparksvi.internal.model.InferredRows;
import sparksvi.internal.model.Output;

/**
 * The posterior of one row under a {@link LocalModel}. Each method works out the output column of
 * its name. If the row had only words that the model lacks, every number is NaN.
 */
public final class InferredRow {
  private final LocalModel model;
  private final InferredRows row;

  InferredRow(LocalModel model, InferredRows row) {
    this.model = model;
    this.row = row;
  }

  /** The posterior means of the bottom layer of latents. */
  public double[] latent() {
    return model.read(Output.LATENT, row)[0];
  }

  public double[] latentStdDev() {
    return model.read(Output.LATENT_STD_DEV, row)[0];
  }

  /** The posterior means of each further layer. */
  public double[][] upperLatents() {
    return model.read(Output.UPPER_LATENTS, row);
  }

  /** Under a DEF, each topic's share of the row's expected counts. */
  public double[] topicDistribution() {
    return model.read(Output.TOPIC_DISTRIBUTION, row)[0];
  }

  /** The same for the factors of each upper layer. */
  public double[][] upperDistribution() {
    return model.read(Output.UPPER_DISTRIBUTION, row);
  }

  /** Each entry's predicted rate or probability, missing ones too. */
  public double[] reconstruction() {
    return model.read(Output.RECONSTRUCTION, row)[0];
  }

  /** The row's part of the ELBO, which is low for an anomaly. */
  public double elbo() {
    return model.read(Output.ELBO, row)[0][0];
  }
}
