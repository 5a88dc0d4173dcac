package sparksvi.internal.fit;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;

/**
 * Estimates a row's ELBO from every minibatch's last visit. That lags a little, but has none of the
 * noise of scaling up one minibatch.
 *
 * <p>A streamed fit seldom comes back to a minibatch. It measures a probe of fixed rows in every
 * step, and remembers each minibatch's difference from that instead.
 */
final class MinibatchElbos {
  private final boolean hasProbe;

  /** For a row of each minibatch, less the probe's; NaN until it has been visited. */
  private final List<Double> elbos;

  private double probe;

  MinibatchElbos(BatchPlan plan) {
    hasProbe = plan.streams();
    elbos = new ArrayList<>(Collections.nCopies(plan.batches(), Double.NaN));
  }

  void record(int batch, double ofBatch) {
    elbos.set(batch, ofBatch - probe);
  }

  void recordProbe(double ofProbe) {
    probe = ofProbe;
  }

  /** Takes over what {@link #toList} gave for the same minibatches. */
  void restore(List<Double> earlier) {
    Collections.copy(elbos, earlier);
  }

  List<Double> toList() {
    return List.copyOf(elbos);
  }

  double perRow() {
    return probe + meanOfKnown(elbos).orElse(Double.NaN);
  }

  /** What the stopping rule follows. The probe's rows do not change, so it has less noise. */
  double followedPerRow() {
    return hasProbe ? probe : perRow();
  }

  /**
   * For a row of the first minibatch at its last visit. A streamed fit's probe is that minibatch.
   */
  double firstPerRow() {
    return hasProbe ? probe : elbos.get(0);
  }

  /** Whether what the rule follows is of the same rows as it will be from now on. */
  boolean isComparable() {
    return hasProbe || !elbos.contains(Double.NaN);
  }

  /** By how much the first minibatches' ELBO has exceeded that of all that were visited. */
  double excessOf(int firstBatches) {
    OptionalDouble first = meanOfKnown(elbos.subList(0, firstBatches));
    return first.isPresent() ? first.getAsDouble() - meanOfKnown(elbos).orElseThrow() : 0;
  }

  private static OptionalDouble meanOfKnown(List<Double> elbos) {
    return elbos.stream().filter(elbo -> !elbo.isNaN()).mapToDouble(elbo -> elbo).average();
  }
}
