package sparksvi.internal.spark;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.lang3.SerializationUtils;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.pass.NoPayload;
import sparksvi.internal.pass.Payload;
import sparksvi.internal.pass.Sums;

/**
 * A {@link Payload} in transit, with a pass's totals.
 *
 * <p>Its floats travel as bytes, which every serializer copies in bulk. Long runs of zeros are left
 * out, so on wide, sparse data the traffic follows the columns that a minibatch touches.
 */
final class Packet implements Serializable {
  static final Packet EMPTY = ofMessage(NoPayload.NOTHING);

  private static final long serialVersionUID = 1L;
  private static final int MIN_ZERO_RUN = 16;

  /** The payload with every array empty, in Java's serialized form, since Kryo reads no records. */
  private final byte[] form;

  private final int[] lengths;

  /** For each array, where each run of values that is kept starts and ends. */
  private final int[][] runs;

  private final byte[][] bytes;
  private final long rows;
  private final double elbo;
  private final long discarded;
  private final boolean vector;

  /** A broadcast is one object in each executor, so its tasks share what the first one unpacks. */
  private transient @Nullable Object message;

  static Packet ofMessage(Object message) {
    return new Packet(new Sums<>(message, 0, 0, 0, true));
  }

  Packet(Sums<?> sums) {
    List<float[]> arrays = Payload.arrays(sums.payload());
    form =
        SerializationUtils.serialize(
            (Serializable) Payload.map(sums.payload(), array -> new float[0]));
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
    form = whole.form;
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
  static Sums<Object> join(List<Packet> pieces) {
    float[][] arrays = new float[pieces.get(0).lengths.length][];
    Arrays.setAll(
        arrays, index -> new float[pieces.stream().mapToInt(piece -> piece.lengths[index]).sum()]);
    Iterator<float[]> inOrder = List.of(arrays).iterator();
    Object payload = Payload.map(pieces.get(0).emptyPayload(), empty -> inOrder.next());
    Sums<Object> whole = new Sums<>(payload, 0, 0, 0, true);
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

  /** Returns the payload, which must not be changed. */
  synchronized Object asMessage() {
    if (message == null) {
      message = unpack().payload();
    }
    return message;
  }

  long payloadBytes() {
    return Arrays.stream(bytes).mapToLong(array -> array.length).sum()
        + Arrays.stream(runs).mapToLong(array -> (long) Integer.BYTES * array.length).sum();
  }

  Sums<Object> unpack() {
    return join(List.of(this));
  }

  /** Returns the total of these sums and this packet's. It is gathered in their arrays. */
  Sums<Object> addTo(Sums<Object> total) {
    float[] part = Tiles.tile();
    float[] sum = Tiles.tile();
    List<float[]> arrays = Payload.arrays(total.payload());
    for (int index = 0; index < lengths.length; index++) {
      float[] array = arrays.get(index);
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

  /** A library's stream would look for our classes with Spark's own class loader. */
  private Object emptyPayload() {
    try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(form))) {
      return in.readObject();
    } catch (IOException | ClassNotFoundException e) {
      throw new LinkageError("A pass's payload cannot be rebuilt", e);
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
