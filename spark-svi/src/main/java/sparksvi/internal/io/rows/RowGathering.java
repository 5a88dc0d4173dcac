package sparksvi.internal.io.rows;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;
import sparksvi.math.RandomStream;

/**
 * Gathers labelled rows of one name into one row, in the order in which the names first appear.
 *
 * <p>A shuffle by name brings each row's parts together and finds its first position. A second, by
 * that position, restores the order. Only a sample of positions reaches the driver, never a name.
 */
public final class RowGathering {
  /** A task holds this many entries, and at worst as many names, in about 150 MB. */
  private static final int ENTRIES_PER_PARTITION = 1 << 20;

  private static final int SAMPLES_PER_PARTITION = 32;

  /** Chooses the partition for a row. */
  private interface Router extends Serializable {
    int partition(String name, long position);
  }

  private RowGathering() {}

  /** Returns the first {@code limit} of the gathered rows. */
  public static Scan byName(ReadContext source, Scan parts, long limit) {
    long size = Math.min(ENTRIES_PER_PARTITION, source.options.splitBytes);
    int partitions = (int) (parts.findings().nonZeros / size) + 1;
    Router byName = (name, position) -> Math.floorMod(scramble(name), partitions);
    if (partitions == 1) {
      return gather(source, parts, 1, byName, limit);
    }
    Scan unordered = gather(source, parts, partitions, byName, Long.MAX_VALUE);
    source.releaseEarlierStages();
    long[] bounds = evenBounds(unordered, size);
    Router byPosition = (name, position) -> rank(bounds, position);
    Scan ordered = gather(source, unordered, bounds.length + 1, byPosition, limit);
    source.releaseEarlierStages();
    return ordered;
  }

  /** Ids with a common stride, such as multiples of ten, must spread too. */
  private static long scramble(String name) {
    return RandomStream.key(name.hashCode(), name.length());
  }

  private static int rank(long[] sorted, long position) {
    int found = Arrays.binarySearch(sorted, position);
    return found < 0 ? ~found : found;
  }

  /** Returns positions that cut the rows into runs of about {@code size} entries. */
  private static long[] evenBounds(Scan rows, long size) {
    double stride = (double) size / SAMPLES_PER_PARTITION;
    int partitions = rows.blocks().getNumPartitions();
    // The partitions are alike, so each is sampled at another phase.
    long[] sample =
        rows
            .blocks()
            .mapPartitionsWithIndex(
                (partition, blocks) ->
                    sample(new RowCursor(blocks, 0), stride * (partition + 1) / partitions, stride),
                false)
            .collect()
            .stream()
            .flatMapToLong(Arrays::stream)
            .sorted()
            .toArray();
    return IntStream.iterate(
            SAMPLES_PER_PARTITION, i -> i < sample.length, i -> i + SAMPLES_PER_PARTITION)
        .mapToLong(i -> sample[i])
        .distinct()
        .toArray();
  }

  private static Iterator<long[]> sample(RowCursor rows, double phase, double stride) {
    LongStream.Builder positions = LongStream.builder();
    double untilNext = phase;
    while (rows.advance()) {
      for (untilNext -= rows.size(); untilNext <= 0; untilNext += stride) {
        positions.add(rows.key());
      }
    }
    return List.of(positions.build().toArray()).iterator();
  }

  private static Scan gather(
      ReadContext source, Scan parts, int partitions, Router router, long limit) {
    JavaRDD<ParsedBlock> shipped = parts.exchange(partitions, rows -> ship(rows, router));
    return Scan.of(
        source, shipped, ValueRule.NONE, limit, (partition, blocks) -> new Gatherer(blocks));
  }

  /** Packs rows into a block for each destination. Each takes its key along. */
  private static Iterator<Tuple2<Integer, ParsedBlock>> ship(RowCursor rows, Router router) {
    NavigableMap<Integer, RowBuilder> open = new TreeMap<>();
    Supplier<@Nullable Tuple2<Integer, ParsedBlock>> shipments =
        () -> {
          while (rows.advance()) {
            String name = Objects.requireNonNull(rows.name());
            long position = rows.key();
            int partition = router.partition(name, position);
            RowBuilder out =
                open.computeIfAbsent(partition, absent -> new RowBuilder(ValueRule.NONE));
            rows.addTo(out);
            out.endKeyedRow(name, position);
            if (out.isFull()) {
              return new Tuple2<>(partition, out.build());
            }
          }
          Map.Entry<Integer, RowBuilder> rest = open.pollFirstEntry();
          return rest == null ? null : new Tuple2<>(rest.getKey(), rest.getValue().build());
        };
    return Stream.generate(shipments).takeWhile(Objects::nonNull).iterator();
  }

  /** The parts of one row, as a list that is linked through {@link Gatherer#nextPart}. */
  private static final class Chain {
    final int first;
    final long position;
    int last;

    Chain(int first, long position) {
      this.first = first;
      this.position = position;
      this.last = first;
    }
  }

  /** Yields a partition's rows by first position, each added up from its parts. */
  private static final class Gatherer implements RowParser {
    private final List<ParsedBlock> blocks = new ArrayList<>();

    /** Parts are numbered through all the blocks. This is the number of each block's first. */
    private final int[] firstParts;

    /** For each part, the next of its row, or 0 for none. */
    private final int[] nextPart;

    private final Iterator<Chain> rows;

    Gatherer(Iterator<ParsedBlock> received) {
      received.forEachRemaining(blocks::add);
      blocks.removeIf(block -> block.rows() == 0);
      // Sums then run in the order of the input, whatever the order of arrival.
      blocks.sort(Comparator.comparingLong(block -> block.keys[0]));
      firstParts = new int[blocks.size()];
      nextPart = new int[blocks.stream().mapToInt(ParsedBlock::rows).sum()];
      Map<String, Chain> chains = new LinkedHashMap<>();
      int part = 0;
      for (int index = 0; index < firstParts.length; index++) {
        ParsedBlock block = blocks.get(index);
        firstParts[index] = part;
        for (int row = 0; row < block.rows(); row++, part++) {
          Chain chain =
              chains.putIfAbsent(block.names.orEmpty(row), new Chain(part, block.keys[row]));
          if (chain != null) {
            nextPart[chain.last] = part;
            chain.last = part;
          }
        }
      }
      List<Chain> ordered = new ArrayList<>(chains.values());
      ordered.sort(Comparator.comparingLong(chain -> chain.position));
      rows = ordered.iterator();
    }

    @Override
    public boolean parseRow(RowBuilder out) {
      if (!rows.hasNext()) {
        return false;
      }
      Chain chain = rows.next();
      int part = chain.first;
      do {
        int index = blockOf(part);
        blocks.get(index).addRowTo(out, part - firstParts[index]);
        part = nextPart[part];
      } while (part != 0);
      int index = blockOf(chain.first);
      out.endKeyedRow(blocks.get(index).names.get(chain.first - firstParts[index]), chain.position);
      return true;
    }

    private int blockOf(int part) {
      int found = Arrays.binarySearch(firstParts, part);
      return found < 0 ? ~found - 1 : found;
    }
  }
}
