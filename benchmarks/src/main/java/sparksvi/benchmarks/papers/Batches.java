package sparksvi.benchmarks.papers;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import sparksvi.math.RandomStream;

/** Splits an experiment's draws into independent batches, whose spread gives a standard error. */
final class Batches {
  private static final int COUNT = 10;

  private Batches() {}

  record Batch(int index, int draws) {
    /** Each call starts the same stream again. */
    RandomStream random() {
      return RandomStream.of(3, index);
    }
  }

  /** Each batch has at least the two draws that a variance needs. */
  static Stream<Batch> of(int draws) {
    return IntStream.range(0, COUNT)
        .mapToObj(index -> new Batch(index, Math.max(2, draws / COUNT)));
  }
}
