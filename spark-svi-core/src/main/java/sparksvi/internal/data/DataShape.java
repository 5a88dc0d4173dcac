package sparksvi.internal.data;

import java.io.Serializable;

/**
 * What one look at the training data tells.
 *
 * @param entries those that are not zero, missing ones included
 * @param total the sum of the entries
 * @param fingerprint a hash of the rows and their order, whatever their partitioning
 */
public record DataShape(long rows, int columns, long entries, double total, long fingerprint)
    implements Serializable {
  public double density() {
    return entriesPerRow() / columns;
  }

  public double entriesPerRow() {
    return entries / (double) rows;
  }

  /** Leaves out the total, whose last digits depend on the partitioning. */
  public boolean isSameDataAs(DataShape other) {
    return rows == other.rows && columns == other.columns && fingerprint == other.fingerprint;
  }
}
