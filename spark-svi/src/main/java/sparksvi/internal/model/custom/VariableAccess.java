package sparksvi.internal.model.custom;

import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.model.custom.Variable;

/** Lets the adapter read a {@link Variable}'s prior and start, which are no part of the API. */
public final class VariableAccess {
  private static volatile @Nullable Function<Variable, LatentMatrix> reader;

  private VariableAccess() {}

  /** {@link Variable} calls this as it is initialized, and so before any variable exists. */
  public static void install(Function<Variable, LatentMatrix> toLatent) {
    reader = toLatent;
  }

  static LatentMatrix toLatent(Variable variable) {
    return Objects.requireNonNull(reader).apply(variable);
  }
}
