package sparksvi.internal.io.rows;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import scala.Tuple2;
import sparksvi.BadInputException;
import sparksvi.internal.data.Schema;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Limits;

/**
 * Shuffles entries into rows, for transposing and for files that list entries in any order. Each
 * partition gets a range of rows, so the result does not depend on the order of arrival. A {@link
 * Schema} gives the number and the names of the new rows, as it does of columns.
 */
public final class Regrouping {
  private static final int ENTRIES_PER_PARTITION = 1 << 22;
  private static final int ENTRIES_PER_SHIPMENT = 1 << 18;

  /** Where a parsed entry belongs. */
  private enum Destination {
    BY_KEY,
    /**
     * By key too, but entries in one place add up, and only their sum meets the rule for values.
     */
    ADDED_BY_KEY,
    TRANSPOSED
  }

  private Regrouping() {}

  /**
   * Swaps rows and columns, with their names, and keeps the first {@code limit} of the new rows.
   */
  public static ParsedMatrix transpose(ReadContext source, ParsedMatrix table, long limit) {
    Scan scan = table.scan();
    Findings found = scan.findings();
    if (found.rows == 0) {
      return table;
    }
    int columns = Limits.columns(found.rows, source.location + ", transposed");
    List<String> names =
        found.named
            ? List.copyOf(scan.blocks().flatMap(Regrouping::rowNames).collect())
            : List.of();
    Scan rows =
        shuffle(source, scan, Destination.TRANSPOSED, table.firstId(), table.schema(), limit);
    return new ParsedMatrix(rows, Schema.of(columns, names));
  }

  /** Joins the parts of rows that {@link RowBuilder#endKeyedRow} made. */
  public static Scan joinParts(ReadContext source, Scan parts, Schema rows, long limit) {
    return shuffle(source, parts, Destination.BY_KEY, 0, rows, limit);
  }

  /**
   * Parses a file's parts of rows in one task, and joins them. Entries add up where they repeat.
   */
  public static Scan addUpParts(
      ReadContext source, InputFile file, Schema rows, RowParser.Factory<SplitChain> factory) {
    Scan parts = source.parseWhole(file, 1, ValueRule.NONE, Long.MAX_VALUE, factory);
    return shuffle(source, parts, Destination.ADDED_BY_KEY, 0, rows, source.options.rowsToParse());
  }

  private static Iterator<String> rowNames(ParsedBlock block) {
    return IntStream.range(0, block.rows()).mapToObj(block.names::orEmpty).iterator();
  }

  private record Routing(
      String location, Destination placement, int firstId, int rows, int rowsPerPartition)
      implements Serializable {}

  private static Scan shuffle(
      ReadContext source, Scan scan, Destination placement, int firstId, Schema rows, long limit) {
    int kept = (int) Math.min(rows.size(), limit);
    double work = (double) (scan.findings().nonZeros + scan.findings().missing) / rows.size() + 1;
    double entries = Math.min(ENTRIES_PER_PARTITION, source.options.splitBytes);
    Routing plan =
        new Routing(source.location, placement, firstId, kept, (int) Math.ceil(entries / work));
    ValueRule rule = placement == Destination.ADDED_BY_KEY ? source.options.rule() : ValueRule.NONE;
    Broadcast<String[]> rowNames =
        source.context.broadcast(rows.names().stream().limit(kept).toArray(String[]::new));
    JavaRDD<Shipment> shipped =
        scan.exchange((kept - 1) / plan.rowsPerPartition + 1, parsed -> ship(plan, parsed));
    return Scan.of(
        source,
        shipped,
        rule,
        Long.MAX_VALUE,
        (partition, shipments) -> new Assembler(plan, partition, shipments, rowNames.value()));
  }

  /** Sorts a partition's entries by destination, a bounded number at a time. */
  private static Iterator<Tuple2<Integer, Shipment>> ship(Routing plan, RowCursor rows) {
    return Stream.generate(
            () -> {
              Map<Integer, Shipment> batch = new HashMap<>();
              int seen = 0;
              for (; seen < ENTRIES_PER_SHIPMENT && rows.advance(); seen += rows.size() + 1) {
                address(plan, rows, batch);
              }
              return seen == 0 ? null : batch;
            })
        .takeWhile(Objects::nonNull)
        .flatMap(batch -> batch.entrySet().stream())
        .map(shipment -> new Tuple2<>(shipment.getKey(), shipment.getValue().trimmed()))
        .iterator();
  }

  private static void address(Routing plan, RowCursor from, Map<Integer, Shipment> to) {
    boolean transposed = plan.placement == Destination.TRANSPOSED;
    for (int i = 0; i < from.size(); i++) {
      int row = transposed ? from.column(i) - plan.firstId : (int) from.key();
      if (row < plan.rows) {
        to.computeIfAbsent(row / plan.rowsPerPartition, partition -> new Shipment())
            .add(row, transposed ? (int) from.position() : from.column(i), from.value(i));
      }
    }
  }

  /** Entries on their way to one partition. */
  private static final class Shipment implements Serializable {
    private static final long serialVersionUID = 1L;

    private int[] rows = new int[16];
    private int[] columns = new int[16];
    private double[] values = new double[16];
    private int size;

    void add(int row, int column, double value) {
      if (size == rows.length) {
        resize(2 * size);
      }
      rows[size] = row;
      columns[size] = column;
      values[size++] = value;
    }

    Shipment trimmed() {
      resize(size);
      return this;
    }

    private void resize(int capacity) {
      rows = Arrays.copyOf(rows, capacity);
      columns = Arrays.copyOf(columns, capacity);
      values = Arrays.copyOf(values, capacity);
    }
  }

  /** Puts a partition's entries in order of row by a counting sort, and yields the rows. */
  private static final class Assembler implements RowParser {
    private final Routing plan;
    private final String[] names;
    private final int firstRow;
    private final int[] starts;
    private final int[] columns;
    private final double[] values;
    private int row;

    Assembler(Routing plan, int partition, Iterator<Shipment> shipments, String[] names) {
      this.plan = plan;
      this.names = names;
      firstRow = partition * plan.rowsPerPartition;
      starts = new int[Math.min(plan.rowsPerPartition, plan.rows - firstRow) + 1];
      List<Shipment> received = new ArrayList<>();
      shipments.forEachRemaining(received::add);
      for (Shipment entries : received) {
        for (int entryRow : entries.rows) {
          starts[entryRow - firstRow + 1]++;
        }
      }
      for (int i = 1; i < starts.length; i++) {
        starts[i] += starts[i - 1];
      }
      columns = new int[starts[starts.length - 1]];
      values = new double[columns.length];
      int[] free = starts.clone();
      for (Shipment entries : received) {
        for (int i = 0; i < entries.size; i++) {
          int place = free[entries.rows[i] - firstRow]++;
          columns[place] = entries.columns[i];
          values[place] = entries.values[i];
        }
      }
    }

    @Override
    public boolean parseRow(RowBuilder out) {
      if (row == starts.length - 1) {
        return false;
      }
      for (int i = starts[row]; i < starts[row + 1]; i++) {
        out.addUnchecked(columns[i], values[i]);
      }
      int number = firstRow + row + 1;
      int repeated = out.sortRow();
      if (plan.placement == Destination.ADDED_BY_KEY) {
        out.addUpRow(
            column -> "%s, row %d, column %d".formatted(plan.location, number, column + 1));
      } else if (repeated >= 0) {
        throw new BadInputException(
            "%s: two entries belong in row %d, column %d of the matrix. Add them up, or remove one."
                .formatted(plan.location, number, repeated + 1));
      }
      out.endRow(names.length == 0 ? null : names[firstRow + row]);
      row++;
      return true;
    }
  }
}
