package sparksvi.internal.io.rows;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.PartitionPruningRDD;
import org.jspecify.annotations.Nullable;
import scala.Function1;
import sparksvi.BadInputException;

/**
 * Blocks that have been computed, cached and found sound.
 *
 * @param firstRows the number of rows before each partition
 */
@SuppressWarnings("ArrayRecordComponent") // Scans are never compared.
public record Scan(JavaRDD<ParsedBlock> blocks, long[] firstRows, Findings findings) {
  /**
   * Computes the blocks as far as row {@code limit}, and throws the first fault before it. Without
   * a limit that is one job. With one, it tries ever more partitions, as {@code take} does.
   */
  public static Scan of(ReadContext source, JavaRDD<ParsedBlock> blocks, long limit) {
    JavaRDD<Findings> summaries = source.cache(blocks).mapPartitions(Scan::summarize);
    int partitions = blocks.getNumPartitions();
    long[] firstRows = new long[partitions];
    Findings all = new Findings();
    int done = 0;
    while (done < partitions && all.rows < limit) {
      int until = limit == Long.MAX_VALUE ? partitions : Math.min(partitions, 4 * done + 1);
      for (List<Findings> next :
          summaries.collectPartitions(IntStream.range(done, until).toArray())) {
        if (all.rows < limit) {
          firstRows[done++] = all.rows;
          all.add(next.get(0));
          if (all.fault != null && all.rows < limit) {
            throw new BadInputException(all.fault);
          }
        }
      }
    }
    all.notes.forEach(source::note);
    Scan scan = new Scan(firstPartitions(blocks, done), firstRows, all);
    return all.rows > limit || all.fault != null ? scan.rewrite(source, limit, null) : scan;
  }

  /**
   * Keeps the first {@code limit} rows and moves column c to {@code targets[c]}, dropping it if
   * that is negative.
   */
  Scan rewrite(ReadContext source, long limit, int @Nullable [] targets) {
    long[] before = firstRows;
    JavaRDD<ParsedBlock> rewritten =
        blocks.mapPartitionsWithIndex(
            (partition, rows) ->
                new BlockIterator(
                    new Copier(rows, targets), RowBuilder.unchecked(), limit - before[partition]),
            false);
    Scan scan = of(source, rewritten, Long.MAX_VALUE);
    if (targets == null) {
      // An id that only an explicit zero had is no longer among the entries.
      scan.findings.smallestId = findings.smallestId;
      scan.findings.largestId = findings.largestId;
    }
    return scan;
  }

  private static Iterator<Findings> summarize(Iterator<ParsedBlock> blocks) {
    Findings sum = new Findings();
    blocks.forEachRemaining(block -> sum.add(block.findings));
    return List.of(sum).iterator();
  }

  private static JavaRDD<ParsedBlock> firstPartitions(JavaRDD<ParsedBlock> blocks, int count) {
    if (count == blocks.getNumPartitions()) {
      return blocks;
    }
    Function1<Object, Object> isKept =
        (Function1<Object, Object> & Serializable) i -> (int) i < count;
    return new PartitionPruningRDD<>(blocks.rdd(), isKept, blocks.classTag()).toJavaRDD();
  }

  /** Feeds rows that are already parsed to a builder. */
  private static final class Copier implements RowParser {
    private final RowCursor cursor;
    private final int @Nullable [] targets;

    Copier(Iterator<ParsedBlock> blocks, int @Nullable [] targets) {
      this.cursor = new RowCursor(blocks);
      this.targets = targets;
    }

    @Override
    public boolean parseRow(RowBuilder out) {
      if (!cursor.advance()) {
        return false;
      }
      if (cursor.block().labels.size() > 0) {
        cursor.addTo(out);
      } else {
        copyEntries(out);
      }
      out.endRow(cursor.name());
      return true;
    }

    private void copyEntries(RowBuilder out) {
      for (int i = 0; i < cursor.size(); i++) {
        int column = targets == null ? cursor.column(i) : targets[cursor.column(i)];
        if (column >= 0) {
          out.add(column, cursor.value(i));
        } else {
          out.drop(cursor.value(i));
        }
      }
    }
  }
}
