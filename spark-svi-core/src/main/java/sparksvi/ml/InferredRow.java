package sparksvi.ml;

import java.util.function.Function;
import sparksvi.internal.model.Output;

/**
 * The posterior of one row under a {@link LocalModel}. Each method works out the output column of
 * its name. If the row had only words that the model lacks, every number is NaN.
 */
public final class InferredRow {
  private final Function<Output, double[][]> outputs;

  InferredRow(Function<Output, double[][]> outputs) {
    this.outputs = outputs;
  }

  /** The posterior means of the bottom layer of latents. */
  public double[] latent() {
    return outputs.apply(Output.LATENT)[0];
  }

  public double[] latentStdDev() {
    return outputs.apply(Output.LATENT_STD_DEV)[0];
  }

  /** The posterior means of each further layer. */
  public double[][] upperLatents() {
    return outputs.apply(Output.UPPER_LATENTS);
  }

  /** Under a DEF, each topic's share of the row's expected counts. */
  public double[] topicDistribution() {
    return outputs.apply(Output.TOPIC_DISTRIBUTION)[0];
  }

  /** The same for the factors of each upper layer. */
  public double[][] upperDistribution() {
    return outputs.apply(Output.UPPER_DISTRIBUTION);
  }

  /** Each entry's predicted rate or probability, missing ones too. */
  public double[] reconstruction() {
    return outputs.apply(Output.RECONSTRUCTION)[0];
  }

  /** The row's part of the ELBO, which is low for an anomaly. */
  public double elbo() {
    return outputs.apply(Output.ELBO)[0][0];
  }
}
