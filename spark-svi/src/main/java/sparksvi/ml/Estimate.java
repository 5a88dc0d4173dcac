package sparksvi.ml;

import java.io.Serializable;
import java.util.Locale;
import sparksvi.internal.Messages;

/**
 * The posterior of one number.
 *
 * @param name such as {@code mu}, {@code beta[0]}, or with a group's label, {@code effect[Ohio]}
 * @param q05 the lower end of its central 90% interval
 */
public record Estimate(String name, double mean, double sd, double q05, double q95)
    implements Serializable {
  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "%s: mean %.5g, sd %.3g, 90%% from %.5g to %.5g",
        Messages.onOneLine(name),
        mean,
        sd,
        q05,
        q95);
  }
}
