package sparksvi.model.custom;

import java.util.List;
import sparksvi.internal.kernel.SpecialFunctions;

/**
 * Three conjugate pairs, whose exact posteriors are in the variational family. A row is a Poisson
 * count, the heads in some tosses of a coin, and a normal reading of variance 1. With {@code
 * perRow}, it has three more such values, which come from latents of its own.
 */
public record Conjugate(int tosses, boolean perRow) implements RowModel {
  @Override
  public List<Variable> globals(int columns) {
    return variables("");
  }

  @Override
  public List<Variable> locals() {
    return perRow ? variables("Own") : List.of();
  }

  private static List<Variable> variables(String suffix) {
    return List.of(
        Variable.gamma("rate" + suffix, 1, 2, 0.5),
        Variable.beta("chance" + suffix, 1, 2, 3),
        Variable.normal("level" + suffix, 1, -1, 2));
  }

  @Override
  public double logJoint(double[] row, List<Sample> locals, List<Sample> globals) {
    return logLikelihood(row, 0, globals) + (perRow ? logLikelihood(row, 3, locals) : 0);
  }

  /** The tosses are taken in order, so there is no binomial coefficient. */
  private double logLikelihood(double[] row, int from, List<Sample> draws) {
    double count = row[from];
    double heads = row[from + 1];
    double rate = draws.get(0).values()[0];
    double chance = draws.get(1).values()[0];
    double error = row[from + 2] - draws.get(2).values()[0];
    draws.get(0).gradient()[0] += count / rate - 1;
    draws.get(1).gradient()[0] += heads / chance - (tosses - heads) / (1 - chance);
    draws.get(2).gradient()[0] += error;
    return count * Math.log(rate)
        - rate
        - SpecialFunctions.logGamma(count + 1)
        + heads * Math.log(chance)
        + (tosses - heads) * Math.log1p(-chance)
        - (error * error + Math.log(2 * Math.PI)) / 2;
  }
}
