package sparksvi.internal.io.rows;

import java.io.Serializable;
import org.apache.spark.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** A row of an {@code InputMatrix}, for commands that do without Spark SQL. */
public final class MatrixRow implements Serializable {
  // The columns of a frame of such rows.
  public static final String NAME = "name";
  public static final String FEATURES = "features";

  private static final long serialVersionUID = 1L;

  private final @Nullable String name;
  private final Vector features;

  public MatrixRow(@Nullable String name, Vector features) {
    this.name = name;
    this.features = features;
  }

  public @Nullable String name() {
    return name;
  }

  public String nameOrEmpty() {
    return name == null ? "" : name;
  }

  /** Returns the values, dense or sparse, whichever is smaller. A missing entry is NaN. */
  public Vector features() {
    return features;
  }
}
