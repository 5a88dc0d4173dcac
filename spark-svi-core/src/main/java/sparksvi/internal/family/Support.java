package sparksvi.internal.family;

import java.util.List;

/** Where a latent lives. Every family over one support is stored in the same parameters. */
public enum Support {
  POSITIVE("shape", "mean"),
  /** Between 0 and 1. Draws are given as logits. */
  UNIT("alpha", "beta"),
  REAL("precision", "mean"),
  /** A point estimate with no prior. */
  POINT("value");

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<String> parameterNames;

  Support(String... parameterNames) {
    this.parameterNames = List.of(parameterNames);
  }

  /** Saved models and exports use these names. */
  public List<String> parameterNames() {
    return parameterNames;
  }

  /** The saved name of one of a state's {@link LatentState#arrays}. */
  public String arrayName(int array) {
    return array < parameterCount()
        ? parameterNames.get(array)
        : "optimizer" + (array - parameterCount());
  }

  public int parameterCount() {
    return parameterNames.size();
  }
}
