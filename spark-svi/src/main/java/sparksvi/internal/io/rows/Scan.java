package sparksvi.internal.io.rows;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.rdd.PartitionPruningRDD;
import org.jspecify.annotations.Nullable;
import scala.Function1;
import scala.Tuple2;
import sparksvi.BadInputException;

/**
 * Blocks that have been computed, cached and found sound.
 *
 * @param firstRows the number of rows before each partition
 */
@SuppressWarnings("ArrayRecordComponent") // Scans are never compared.
public record Scan(JavaRDD<ParsedBlock> blocks, long[] firstRows, Findings findings) {
  /**
   * Parses the input as far as row {@code limit}, and throws the first fault before it. Without a
   * limit that is one job. With one, it tries ever more partitions, as {@code take} does.
   *
   * @param parser makes the parser of a partition, given its index and its elements
   */
  public static <T> Scan of(
      ReadContext source,
      JavaRDD<T> input,
      ValueRule rule,
      long limit,
      Function2<Integer, Iterator<T>, RowParser> parser) {
    JavaRDD<ParsedBlock> blocks =
        input.mapPartitionsWithIndex(
            (partition, part) -> new BlockIterator(parser.call(partition, part), rule, limit),
            false);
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
    return all.rows > limit || all.fault != null ? scan.copy(source, limit, null) : scan;
  }

  /** Makes a row of each item, as far as row {@code limit}. */
  public static <T> Scan ofEach(
      ReadContext source, JavaRDD<T> items, long limit, RowParser.RowMaker<T> maker) {
    return of(
        source,
        items,
        source.options.rule(),
        limit,
        (partition, part) -> RowParser.each(part, maker));
  }

  /** Goes through the rows of each partition. */
  public <T> JavaRDD<T> mapRows(FlatMapFunction<RowCursor, T> function) {
    long[] before = firstRows;
    return blocks.mapPartitionsWithIndex(
        (partition, parsed) -> function.call(new RowCursor(parsed, before[partition])), false);
  }

  /** Sends what {@code ship} makes of the rows to the partitions that it names. */
  <T> JavaRDD<T> exchange(int partitions, FlatMapFunction<RowCursor, Tuple2<Integer, T>> ship) {
    return mapRows(ship)
        .mapToPair(shipment -> shipment)
        .partitionBy(new HashPartitioner(partitions))
        .values();
  }

  /** Makes new rows of these. */
  Scan rewrite(ReadContext source, ValueRule rule, RowParser.Factory<RowCursor> factory) {
    long[] before = firstRows;
    return of(
        source,
        blocks,
        rule,
        Long.MAX_VALUE,
        (partition, parsed) -> factory.open(new RowCursor(parsed, before[partition])));
  }

  /**
   * Keeps the first {@code limit} rows and moves column c to {@code targets[c]}, dropping it if
   * that is negative.
   */
  Scan copy(ReadContext source, long limit, int @Nullable [] targets) {
    // The row after the limit may be the one with a fault, so it is never reached.
    Scan scan =
        rewrite(
            source,
            ValueRule.NONE,
            rows -> out -> rows.position() + 1 < limit && copyRow(rows, targets, out));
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

  private static boolean copyRow(RowCursor rows, int @Nullable [] targets, RowBuilder out) {
    if (!rows.advance()) {
      return false;
    }
    if (rows.block().labels.size() > 0) {
      rows.addTo(out);
    } else {
      for (int i = 0; i < rows.size(); i++) {
        int column = targets == null ? rows.column(i) : targets[rows.column(i)];
        if (column >= 0) {
          out.add(column, rows.value(i));
        } else {
          out.drop(rows.value(i));
        }
      }
    }
    out.endRow(rows.name());
    return true;
  }

  /** Runs a parser a block at a time, up to a limit or to the first fault. */
  private static final class BlockIterator implements Iterator<ParsedBlock> {
    private final RowParser parser;
    private final RowBuilder builder;
    private final long limit;
    private boolean done;

    BlockIterator(RowParser parser, ValueRule rule, long limit) {
      this.parser = parser;
      this.builder = new RowBuilder(rule);
      this.limit = limit;
    }

    @Override
    public boolean hasNext() {
      return !done;
    }

    @Override
    public ParsedBlock next() {
      if (done) {
        throw new NoSuchElementException();
      }
      try {
        while (!done && !builder.isFull()) {
          done = builder.allRows() >= limit || !parser.parseRow(builder);
        }
      } catch (BadInputException e) {
        builder.fail(String.valueOf(e.getMessage()));
        done = true;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return builder.build();
    }
  }
}
