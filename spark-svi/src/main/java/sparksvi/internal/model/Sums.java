package sparksvi.internal.model;

/**
 * What a pass reports to the driver. The reports of two partitions add up to that of both.
 *
 * @param rows the rows visited
 * @param elbo their part of the ELBO, if the pass measured it
 * @param vector whether every task ran the vector kernels
 */
@SuppressWarnings("ArrayRecordComponent")
public record Sums(float[][] arrays, long rows, double elbo, boolean vector) {
  /** Returns the total of both. It is gathered in this one's arrays. */
  public Sums absorb(Sums other) {
    for (int index = 0; index < arrays.length; index++) {
      float[] total = arrays[index];
      float[] part = other.arrays[index];
      for (int i = 0; i < total.length; i++) {
        total[i] += part[i];
      }
    }
    return withTotals(other.rows, other.elbo, other.vector);
  }

  /** Adds the totals of other sums, whose arrays have been added already. */
  public Sums withTotals(long moreRows, double moreElbo, boolean alsoVector) {
    return new Sums(arrays, rows + moreRows, elbo + moreElbo, vector && alsoVector);
  }
}
