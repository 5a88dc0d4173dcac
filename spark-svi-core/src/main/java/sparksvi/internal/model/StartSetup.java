package sparksvi.internal.model;

import sparksvi.internal.data.DataShape;

/**
 * The settings of a {@link Start}.
 *
 * @param batches the minibatches, of which it may sweep as few as it likes
 * @param streams as {@link Recipe.Dealing#streams}
 * @param maxSweeps about how many a short fit can afford
 */
public record StartSetup(DataShape data, int batches, boolean streams, int maxSweeps, long seed) {
  /** How many minibatches come nearest to so many rows, and at least one. */
  public int batchesWith(double rows) {
    return (int) Math.max(1, Math.min(batches, Math.rint(batches * rows / (double) data.rows())));
  }

  /** Returns the setup for the runner that {@link Start.StartRows#withSample} gives. */
  public StartSetup ofSample(int sampled, int columns) {
    if (!streams) {
      return this;
    }
    double part = sampled / (double) batches;
    DataShape sample =
        new DataShape(
            (long) Math.ceil(part * data.rows()),
            columns,
            (long) Math.ceil(part * data.entries()),
            part * data.total(),
            0);
    return new StartSetup(sample, 1, false, maxSweeps, seed);
  }
}
