package sparksvi.internal.pass;

import java.util.Iterator;
import sparksvi.internal.kernel.Kernels;

/**
 * What a pass reports to the driver. The reports of two partitions add up to that of both.
 *
 * @param rows the rows visited
 * @param elbo their part of the ELBO, if the pass measured it
 * @param discarded the gradients of their latents that were not numbers
 * @param vector whether every task ran the vector kernels
 */
public record Sums<S>(S payload, long rows, double elbo, long discarded, boolean vector) {
  /** Makes one task's report. */
  public Sums(S payload, long rows, double elbo) {
    this(payload, rows, elbo, 0, Kernels.best().isVector());
  }

  /** Returns the total of both. It is gathered in this one's arrays. */
  public Sums<S> absorb(Sums<?> other) {
    Iterator<float[]> parts = Payload.arrays(other.payload).iterator();
    for (float[] total : Payload.arrays(payload)) {
      float[] part = parts.next();
      for (int i = 0; i < total.length; i++) {
        total[i] += part[i];
      }
    }
    return withTotals(other.rows, other.elbo, other.discarded, other.vector);
  }

  /** Adds the totals of other sums, whose arrays have been added already. */
  public Sums<S> withTotals(
      long moreRows, double moreElbo, long moreDiscarded, boolean alsoVector) {
    return new Sums<>(
        payload, rows + moreRows, elbo + moreElbo, discarded + moreDiscarded, vector && alsoVector);
  }

  public <T> Sums<T> withPayload(T other) {
    return new Sums<>(other, rows, elbo, discarded, vector);
  }
}
