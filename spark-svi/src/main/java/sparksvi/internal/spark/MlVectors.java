package sparksvi.internal.spark;

import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.RawRow;
import sparksvi.internal.data.RowCheck;

/** Converts between MLlib's vectors and rows. */
public final class MlVectors {
  private MlVectors() {}

  public static RawRow raw(Vector row) {
    return row instanceof SparseVector sparse
        ? new RawRow(row.size(), sparse.indices(), sparse.values())
        : new RawRow(row.size(), null, row.toArray());
  }

  /** As {@link RowCheck#fault}. */
  public static @Nullable String fault(RowCheck check, @Nullable Vector row, int columns) {
    return check.fault(row == null ? null : raw(row), columns);
  }

  /** Converts a row that lists its columns. */
  public static Vector of(RawRow row) {
    return Vectors.sparse(row.size(), row.columns(), row.values());
  }
}
