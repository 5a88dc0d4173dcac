package sparksvi.internal.kernel;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Spreads the driver's work on a long array over its cores. The array is cut into the same chunks
 * however many cores there are, so sums taken by chunk repeat bit for bit.
 */
public final class Parallel {
  private static final int CHUNK = 32 * Tiles.SIZE;

  /** A thread's work on the elements from {@code from} to just before {@code to}. */
  public interface ChunkWork<W> {
    void run(W worker, int chunk, int from, int to);
  }

  private Parallel() {}

  public static int chunks(int size) {
    return Tiles.ceilDiv(size, CHUNK);
  }

  /** Asks for a worker for each thread that it uses, by a number below {@code threads}. */
  public static <W> void forEachChunk(
      int size, int threads, IntFunction<W> workers, ChunkWork<W> work) {
    int chunks = chunks(size);
    AtomicInteger next = new AtomicInteger();
    IntStream.range(0, Math.min(chunks, threads))
        .parallel()
        .forEach(
            thread -> {
              W worker = workers.apply(thread);
              for (int chunk; (chunk = next.getAndIncrement()) < chunks; ) {
                work.run(worker, chunk, chunk * CHUNK, (int) Math.min(size, (chunk + 1L) * CHUNK));
              }
            });
  }
}
