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

  /** Returns a posterior with the same means, and next to no spread. */
  public LatentState atMeans(LatentState state) {
    float[][] parameters = state.withoutMemory().copy().parameters;
    for (int k = 0; k < state.length() && this != POINT; k++) {
      if (this == UNIT) {
        float growth = Coordinates.MAX_CONCENTRATION / (parameters[0][k] + parameters[1][k]);
        parameters[0][k] *= growth;
        parameters[1][k] *= growth;
      } else {
        parameters[0][k] = this == REAL ? 1 / Float.MIN_NORMAL : Coordinates.MAX_CONCENTRATION;
      }
    }
    return new LatentState(parameters);
  }

  public int parameterCount() {
    return parameterNames.size();
  }
}
