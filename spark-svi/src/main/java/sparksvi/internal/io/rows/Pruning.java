package sparksvi.internal.io.rows;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.IntStream;
import sparksvi.internal.Messages;

/** {@code --min-rows} and {@code --max-row-fraction}: in how many rows a column may be non-zero. */
public record Pruning(double fewestRows, double mostRows) implements Serializable {
  /** A fraction such as 0.29 of 100 rows comes out a hair below 29. */
  private static final double ROUNDING = 1 + 1e-12;

  static Pruning of(ReadOptions options, long rows) {
    if (!options.prunes()) {
      return new Pruning(0, Double.POSITIVE_INFINITY);
    }
    return new Pruning(
        Objects.requireNonNullElse(options.minRows, 0L),
        Objects.requireNonNullElse(options.maxRowFraction, 1.0) * rows * ROUNDING);
  }

  boolean keeps(double rows) {
    return rows >= fewestRows && rows <= mostRows;
  }

  /** Prunes a matrix whose columns the file itself numbered. */
  public static ParsedMatrix apply(ReadContext source, ParsedMatrix table) {
    if (!source.options.prunes()) {
      return table;
    }
    if (table.names() == null) {
      throw source.fault(
          "--min-rows and --max-row-fraction need columns with names, or nothing would say which are left. Pass --vocabulary.");
    }
    int firstId = table.firstId();
    int columns = table.columns();
    long[] rows =
        table
            .scan()
            .blocks()
            .mapPartitions(blocks -> List.of(countRows(blocks, firstId, columns)).iterator())
            .treeReduce(
                (a, b) -> {
                  Arrays.setAll(a, column -> a[column] + b[column]);
                  return a;
                });
    Pruning pruning = of(source.options, table.scan().findings().rows);
    BitSet dropped = new BitSet();
    IntStream.range(0, columns)
        .filter(column -> !pruning.keeps((double) rows[column]))
        .forEach(dropped::set);
    report(source, columns, columns - dropped.cardinality());
    return DroppedColumns.without(source, table, dropped);
  }

  static void report(ReadContext source, long found, long left) {
    if (found > 0 && left == 0) {
      throw source.fault(
          "none of its %s is left. Lower --min-rows, or raise --max-row-fraction."
              .formatted(Messages.count(found, "column")));
    }
    if (source.options.prunes()) {
      source.note(
          "--min-rows and --max-row-fraction left %s of %s."
              .formatted(String.format(Locale.ROOT, "%,d", left), Messages.count(found, "column")));
    }
  }

  private static long[] countRows(Iterator<ParsedBlock> blocks, int firstId, int columns) {
    long[] rows = new long[columns];
    while (blocks.hasNext()) {
      ParsedBlock block = blocks.next();
      for (int entry = 0; entry < block.columns.length; entry++) {
        rows[block.columns[entry] - firstId] += Double.isNaN(block.value(entry)) ? 0 : 1;
      }
    }
    return rows;
  }
}
