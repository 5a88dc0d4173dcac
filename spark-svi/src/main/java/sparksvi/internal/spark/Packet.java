package sparksvi.internal.spark;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.Payload;
import sparksvi.internal.model.Sums;

/**
 * Arrays of floats in transit, with a pass's totals.
 *
 * <p>They travel as bytes, which every serializer copies in bulk. Long runs of zeros are left out,
 * so on wide, sparse data the traffic follows the columns that a minibatch touches.
 */
final class Packet implements Serializable {
  static final Packet EMPTY = new Packet(Payload.NoPayload.NOTHING);

  private static final long serialVersionUID = 1L;
  private static final int MIN_ZERO_RUN = 16;

  private final int[] lengths;

  /** For each array, where each run of values that is kept starts and ends. */
  private final int[][] runs;

  private final byte[][] bytes;
  private final long rows;
  private final double elbo;
  private final long discarded;
  private final boolean vector;

  /** A broadcast is one object in each executor, so its tasks share what the first one unpacks. */
  private transient @Nullable Payload message;

  Packet(Payload message) {
    this(new Sums<>(message, 0, 0, 0, true));
  }

  Packet(Sums<?> sums) {
    List<float[]> arrays = sums.payload().arrays();
    rows = sums.rows();
    elbo = sums.elbo();
    discarded = sums.discarded();
    vector = sums.vector();
    lengths = new int[arrays.size()];
    runs = new int[lengths.length][];
    bytes = new byte[lengths.length][];
    for (int index = 0; index < lengths.length; index++) {
      float[] array = arrays.get(index);
      int[] kept = keptRuns(array);
      int size = 0;
      for (int run = 0; run < kept.length; run += 2) {
        size += kept[run + 1] - kept[run];
      }
      lengths[index] = array.length;
      runs[index] = kept;
      bytes[index] = new byte[size * Float.BYTES];
      FloatBuffer out = floats(index);
      for (int run = 0; run < kept.length; run += 2) {
        out.put(array, kept[run], kept[run + 1] - kept[run]);
      }
    }
  }

  /** The totals go with the first range. */
  private Packet(Packet whole, int range, int ranges) {
    rows = range == 0 ? whole.rows : 0;
    elbo = range == 0 ? whole.elbo : 0;
    discarded = range == 0 ? whole.discarded : 0;
    vector = whole.vector;
    lengths = new int[whole.lengths.length];
    runs = new int[lengths.length][];
    bytes = new byte[lengths.length][];
    for (int index = 0; index < lengths.length; index++) {
      int from = (int) ((long) whole.lengths[index] * range / ranges);
      int to = (int) (whole.lengths[index] * (range + 1L) / ranges);
      int[] kept = whole.runs[index];
      IntStream.Builder bounds = IntStream.builder();
      int before = 0;
      int size = 0;
      for (int run = 0; run < kept.length && kept[run] < to; run += 2) {
        int start = Math.max(from, kept[run]);
        int end = Math.min(to, kept[run + 1]);
        before += Math.min(start, kept[run + 1]) - kept[run];
        if (start < end) {
          bounds.add(start - from).add(end - from);
          size += end - start;
        }
      }
      lengths[index] = to - from;
      runs[index] = bounds.build().toArray();
      bytes[index] =
          Arrays.copyOfRange(
              whole.bytes[index], before * Float.BYTES, (before + size) * Float.BYTES);
    }
  }

  /** Returns one of so many equal ranges of every array. */
  Packet piece(int range, int ranges) {
    return new Packet(this, range, ranges);
  }

  /** Unpacks all the pieces of a packet, in order, into whole arrays. */
  static Sums<BareArrays> join(List<Packet> pieces) {
    float[][] arrays = new float[pieces.get(0).lengths.length][];
    Arrays.setAll(
        arrays, index -> new float[pieces.stream().mapToInt(piece -> piece.lengths[index]).sum()]);
    Sums<BareArrays> whole = new Sums<>(new BareArrays(List.of(arrays)), 0, 0, 0, true);
    int[] offsets = new int[arrays.length];
    for (Packet piece : pieces) {
      for (int index = 0; index < arrays.length; index++) {
        FloatBuffer in = piece.floats(index);
        int[] kept = piece.runs[index];
        for (int run = 0; run < kept.length; run += 2) {
          in.get(arrays[index], offsets[index] + kept[run], kept[run + 1] - kept[run]);
        }
        offsets[index] += piece.lengths[index];
      }
      whole = whole.withTotals(piece.rows, piece.elbo, piece.discarded, piece.vector);
    }
    return whole;
  }

  /** Returns the arrays, which must not be changed. */
  synchronized Payload asMessage() {
    if (message == null) {
      message = unpack().payload();
    }
    return message;
  }

  long payloadBytes() {
    return Arrays.stream(bytes).mapToLong(array -> array.length).sum()
        + Arrays.stream(runs).mapToLong(array -> (long) Integer.BYTES * array.length).sum();
  }

  Sums<BareArrays> unpack() {
    return join(List.of(this));
  }

  /** Returns the total of these sums and this packet's. It is gathered in their arrays. */
  Sums<BareArrays> addTo(Sums<BareArrays> total) {
    float[] part = Tiles.tile();
    float[] sum = Tiles.tile();
    for (int index = 0; index < lengths.length; index++) {
      float[] array = total.payload().arrays().get(index);
      FloatBuffer in = floats(index);
      int[] kept = runs[index];
      for (int run = 0; run < kept.length; run += 2) {
        for (int at = kept[run]; at < kept[run + 1]; at += Tiles.SIZE) {
          int n = Math.min(Tiles.SIZE, kept[run + 1] - at);
          in.get(part, 0, n);
          System.arraycopy(array, at, sum, 0, n);
          add(part, sum, n);
          System.arraycopy(sum, 0, array, at, n);
        }
      }
    }
    return total.withTotals(rows, elbo, discarded, vector);
  }

  private static void add(float[] part, float[] sum, int n) {
    for (int i = 0; i < n; i++) {
      sum[i] += part[i];
    }
  }

  private FloatBuffer floats(int index) {
    return ByteBuffer.wrap(bytes[index]).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer();
  }

  /** Probes at intervals, so that a dense array is not read in full. */
  private static int[] keptRuns(float[] array) {
    IntStream.Builder bounds = IntStream.builder().add(0);
    int probe = 0;
    while (probe < array.length) {
      int end = probe;
      while (end < array.length && array[end] == 0) {
        end++;
      }
      if (end - probe >= MIN_ZERO_RUN) {
        bounds.add(probe).add(end);
      }
      probe = end + MIN_ZERO_RUN;
    }
    return bounds.add(array.length).build().toArray();
  }
}
