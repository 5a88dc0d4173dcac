package sparksvi.internal.posterior;

import java.util.List;

/** Where a latent lives. It fixes the parameters in which every family over it is stored. */
public enum Support {
  /** A gamma's shape and mean. A log-normal has that mean, and variance 1 / shape in logs. */
  POSITIVE("shape", "mean"),

  /**
   * A beta's two shapes. A logit-normal has mean log(alpha / beta) and variance 1 / alpha + 1 /
   * beta in logits. Draws are given as logits.
   */
  UNIT("alpha", "beta"),

  /** A normal's precision and mean. */
  REAL("precision", "mean"),

  /** A point estimate with no prior. */
  POINT("value");

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<String> parameterNames;

  Support(String... parameterNames) {
    this.parameterNames = List.of(parameterNames);
  }

  public List<String> parameterNames() {
    return parameterNames;
  }

  public int parameterCount() {
    return parameterNames.size();
  }
}
