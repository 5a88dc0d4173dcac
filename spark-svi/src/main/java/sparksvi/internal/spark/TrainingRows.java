package sparksvi.internal.spark;

import java.io.ByteArrayOutputStream;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.storage.StorageLevel;
import org.apache.spark.util.LongAccumulator;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.Notes;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.RowBytes;
import sparksvi.internal.data.RowCheck;
import sparksvi.internal.data.SparseRow;
import sparksvi.math.RandomStream;

/** The one read of the training data: it checks and counts the rows, and caches them compactly. */
public final class TrainingRows implements AutoCloseable {
  /** The fingerprint is a polynomial in this, so that partitions can be hashed apart. */
  private static final long HASH_BASE = 0x9e3779b97f4a7c15L;

  private static final int CHUNK_ROWS = 512;

  /** Spark counts a chunk's memory only once it is whole, so long rows make short chunks. */
  private static final int CHUNK_BYTES = 4 << 20;

  private final JavaRDD<Chunk> chunks;
  private final long[] firstRows;
  private final DataShape shape;

  /** Each partition's hash when it was first read, and the count of later reads that differed. */
  private final long[] hashes;

  private final LongAccumulator changes;
  private final BitSet usedColumns = new BitSet();

  /** A run of a partition's valid rows, with the tally of the partition up to its end. */
  static final class Chunk implements Serializable {
    private static final long serialVersionUID = 1L;

    /** The rows, one after another, as {@link RowBytes}. */
    byte[] bytes = {};

    int size;
    final Tally tally = new Tally();
  }

  /** What a partition holds. */
  static final class Tally implements Serializable {
    private static final long serialVersionUID = 1L;

    long rows;
    long skipped;
    long entries;
    double total;
    long hash;
    long hashPower = 1;
    int columns = -1;

    /** Those with a value, as {@link BitSet#toLongArray}. Only the last chunk has them. */
    long[] usedColumns = {};

    /** What is wrong with the row after the last one counted. Reading stops there. */
    @Nullable String fault;

    void count(SparseRow row) {
      rows++;
      entries += row.values.length;
      total += row.total();
      hash = hash * HASH_BASE + row.contentHash();
      hashPower *= HASH_BASE;
    }

    long fingerprint() {
      return RandomStream.key(hash, rows);
    }

    void append(Tally next) {
      rows += next.rows;
      skipped += next.skipped;
      entries += next.entries;
      total += next.total;
      hash = hash * next.hashPower + next.hash;
      hashPower *= next.hashPower;
      columns = columns < 0 ? next.columns : columns;
    }
  }

  /**
   * Reads the rows.
   *
   * @param columns the size that every row must have, or -1 for that of the first
   * @throws BadInputException at the first row with a fault, or if there are no rows
   */
  public TrainingRows(JavaRDD<Vector> input, RowCheck check, int columns) {
    // To skip rows of the wrong size, every task must know the right one.
    int size = columns < 0 && check.skipsInvalid() ? firstSize(input, check) : columns;
    chunks = input.mapPartitions(rows -> new ChunkReader(rows, check, size));
    chunks.setName("spark-svi rows").persist(StorageLevel.MEMORY_AND_DISK());
    try {
      List<Tally> tallies = Jobs.run(chunks.rdd(), TrainingRows::lastTally, "reading the rows");
      firstRows = new long[tallies.size()];
      hashes = tallies.stream().mapToLong(Tally::fingerprint).toArray();
      changes = input.context().longAccumulator();
      Tally all = new Tally();
      for (int partition = 0; partition < tallies.size(); partition++) {
        Tally next = tallies.get(partition);
        firstRows[partition] = all.rows;
        verify(next, all);
        all.append(next);
        usedColumns.or(BitSet.valueOf(next.usedColumns));
      }
      shape = shapeOf(all);
    } catch (Throwable failure) {
      close();
      throw failure;
    }
  }

  public DataShape shape() {
    return shape;
  }

  /** The columns that are zero or missing in every row, in order. */
  public List<Integer> emptyColumns() {
    return IntStream.range(0, shape.columns())
        .filter(column -> !usedColumns.get(column))
        .boxed()
        .toList();
  }

  /** Whether a partition was lost from the cache, and differed when it was read again. */
  public boolean hasChanged() {
    return !changes.isZero();
  }

  /** The valid rows, in order. */
  public JavaRDD<SparseRow> rows() {
    return chunks().flatMap(TrainingRows::decode);
  }

  /** Returns about so many rows at random, or all if there are no more. The first is among them. */
  public List<SparseRow> sample(int size, long seed) {
    double share = (double) size / shape.rows();
    long[] firsts = firstRows;
    List<Sealed<ArrayList<SparseRow>>> parts =
        Jobs.run(
            rows().rdd(),
            rows -> {
              ArrayList<SparseRow> kept = new ArrayList<>();
              for (long id = firsts[TaskContext.getPartitionId()]; rows.hasNext(); id++) {
                SparseRow row = rows.next();
                if (id == 0 || RandomStream.of(seed, id).nextOpenUniform() < share) {
                  kept.add(row);
                }
              }
              return new Sealed<>(kept);
            },
            "sampling the rows");
    return parts.stream().flatMap(part -> part.value().stream()).toList();
  }

  private static Iterator<SparseRow> decode(Chunk chunk) {
    ByteBuffer bytes = ByteBuffer.wrap(chunk.bytes);
    return IntStream.range(0, chunk.size).mapToObj(row -> RowBytes.decode(bytes)).iterator();
  }

  /** The chunks, each partition of which is held against its first reading as it passes. */
  JavaRDD<Chunk> chunks() {
    long[] expected = hashes;
    LongAccumulator differing = changes;
    return chunks.mapPartitionsWithIndex(
        (index, read) -> watched(read, expected[index], differing), false);
  }

  private static Iterator<Chunk> watched(
      Iterator<Chunk> read, long expected, LongAccumulator changes) {
    if (!read.hasNext() && new Tally().fingerprint() != expected) {
      changes.add(1);
    }
    return IteratorUtils.transformedIterator(
        read,
        chunk -> {
          if (!read.hasNext() && chunk.tally.fingerprint() != expected) {
            changes.add(1);
          }
          return chunk;
        });
  }

  /** For each partition of the chunks, the number of rows before it. */
  long[] firstRows() {
    return firstRows;
  }

  /** Releases the cache. The rows can still be used, at the cost of reading them again. */
  @Override
  public void close() {
    if (chunks.getStorageLevel().isValid() && !chunks.context().isStopped()) {
      chunks.unpersist(false);
    }
  }

  private static int firstSize(JavaRDD<Vector> input, RowCheck check) {
    List<Integer> first =
        input.filter(row -> MlVectors.fault(check, row, -1) == null).map(Vector::size).take(1);
    return first.isEmpty() ? -1 : first.get(0);
  }

  private static Tally lastTally(Iterator<Chunk> chunks) {
    Tally last = new Tally();
    while (chunks.hasNext()) {
      last = chunks.next().tally;
    }
    return last;
  }

  private static void verify(Tally next, Tally before) {
    if (before.columns >= 0 && next.columns >= 0 && next.columns != before.columns) {
      throw atRow(before.rows, RowCheck.sizeFault(next.columns, before.columns));
    }
    if (next.fault != null) {
      throw atRow(before.rows + next.rows, next.fault);
    }
  }

  private static BadInputException atRow(long row, String fault) {
    return new BadInputException("Row " + row + " (from 0) " + fault);
  }

  private static DataShape shapeOf(Tally all) {
    if (all.rows == 0) {
      String skipped = all.skipped == 0 ? "" : " (" + all.skipped + " were skipped as invalid)";
      throw new BadInputException(
          "The input has no rows" + skipped + ". A fit needs at least one.");
    }
    if (all.columns == 0) {
      throw new BadInputException("The input's vectors have no columns. A fit needs at least one.");
    }
    if (all.skipped > 0) {
      Notes.warn("Skipped " + Messages.count(all.skipped, "invalid row") + ".");
    }
    return new DataShape(all.rows, all.columns, all.entries, all.total, all.hash);
  }

  private static final class ChunkReader implements Iterator<Chunk> {
    private final Iterator<Vector> rows;
    private final RowCheck check;
    private final Tally tally = new Tally();
    private final BitSet used = new BitSet();
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

    ChunkReader(Iterator<Vector> rows, RowCheck check, int columns) {
      this.rows = rows;
      this.check = check;
      tally.columns = columns;
    }

    @Override
    public boolean hasNext() {
      return tally.fault == null && rows.hasNext();
    }

    @Override
    public Chunk next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      Chunk chunk = new Chunk();
      bytes.reset();
      while (chunk.size < CHUNK_ROWS && bytes.size() < CHUNK_BYTES && hasNext()) {
        Vector vector = rows.next();
        String fault = MlVectors.fault(check, vector, tally.columns);
        if (fault == null) {
          tally.columns = tally.columns < 0 ? vector.size() : tally.columns;
          SparseRow row = check.convert(MlVectors.raw(vector));
          tally.count(row);
          markColumns(row);
          bytes.writeBytes(RowBytes.encode(row));
          chunk.size++;
        } else if (check.skipsInvalid()) {
          tally.skipped++;
        } else {
          tally.fault = fault;
        }
      }
      chunk.bytes = bytes.toByteArray();
      chunk.tally.append(tally);
      chunk.tally.fault = tally.fault;
      if (!hasNext()) {
        chunk.tally.usedColumns = used.toLongArray();
      }
      return chunk;
    }

    private void markColumns(SparseRow row) {
      for (int i = 0; i < row.columns.length; i++) {
        if (!Float.isNaN(row.values[i])) {
          used.set(row.columns[i]);
        }
      }
    }
  }
}
