package sparksvi.internal.joint;

import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import sparksvi.internal.data.FieldBlock;

/** The rows of the data, wherever they are. */
public interface RowTable {
  long size();

  /** Makes one pass, and adds the parts in a fixed order. */
  List<Totals> sum(Visit visit);

  /** Whether the rows are in this JVM, so that a pass is cheap and threads may make one each. */
  boolean isHeld();

  /** Rows in this JVM, in parts for which a pass can use a thread each. */
  record HeldRows(List<List<FieldBlock>> parts) implements RowTable {
    public HeldRows(FieldBlock block) {
      this(List.of(List.of(block)));
    }

    /** Deals blocks into at most so many parts. */
    public static HeldRows of(List<FieldBlock> blocks, int most) {
      int count = Math.min(most, blocks.size());
      return new HeldRows(
          IntStream.range(0, count)
              .mapToObj(
                  k -> blocks.subList(k * blocks.size() / count, (k + 1) * blocks.size() / count))
              .toList());
    }

    public Iterator<FieldBlock> blocks() {
      return parts.stream().flatMap(List::stream).iterator();
    }

    @Override
    public long size() {
      return parts.stream().flatMap(List::stream).mapToLong(FieldBlock::size).sum();
    }

    @Override
    public List<Totals> sum(Visit visit) {
      if (parts.size() == 1) {
        return visit.over(parts.get(0).iterator());
      }
      List<List<Totals>> sums =
          parts.parallelStream().map(part -> visit.over(part.iterator())).toList();
      return sums.stream().reduce(Visit::add).orElseThrow();
    }

    @Override
    public boolean isHeld() {
      return true;
    }
  }
}
