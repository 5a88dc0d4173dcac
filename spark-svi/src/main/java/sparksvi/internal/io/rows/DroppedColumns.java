package sparksvi.internal.io.rows;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.Limits;

/** Leaves columns out of a matrix that has been parsed. A table drops its own as it is parsed. */
public final class DroppedColumns {
  private static final String GENES = "Gene Expression";

  private DroppedColumns() {}

  /**
   * Applies {@code --drop-columns}, and leaves out a single-cell matrix's features other than
   * genes.
   *
   * @param types each column's type as 10x Genomics names them, or none
   */
  public static ParsedMatrix apply(ReadContext source, ParsedMatrix table, List<String> types) {
    List<String> names = Objects.requireNonNullElse(table.names(), List.of());
    BitSet dropped = new BitSet();
    for (String column : source.options.droppedColumns) {
      dropped.set(source.findColumn(column, "--drop-columns", names, table.columns()));
    }
    // Without any genes, the other features are the data.
    if (types.contains(GENES) && types.size() == names.size()) {
      int[] others =
          IntStream.range(0, types.size())
              .filter(
                  column ->
                      !dropped.get(column)
                          && !types.get(column).equals(GENES)
                          && !types.get(column).isEmpty())
              .filter(column -> !source.keepsBookkeeping(names.get(column)))
              .toArray();
      Arrays.stream(others).forEach(dropped::set);
      if (others.length > 0) {
        source.note(
            "Left out %s other than gene expression, such as %s of the type %s. --keep-bookkeeping keeps them."
                .formatted(
                    Messages.count(others.length, "feature"),
                    Messages.quote(names.get(others[0])),
                    Messages.quote(types.get(others[0]))));
      }
    }
    return without(source, table, dropped);
  }

  static ParsedMatrix without(ReadContext source, ParsedMatrix table, BitSet dropped) {
    if (dropped.isEmpty()) {
      return table;
    }
    int[] kept =
        IntStream.range(0, table.columns()).filter(column -> !dropped.get(column)).toArray();
    Limits.columns(kept.length, source.location);
    int[] targets = new int[table.columns()];
    Arrays.fill(targets, -1);
    for (int column = 0; column < kept.length; column++) {
      targets[kept[column]] = column;
    }
    List<String> names = table.names();
    return table.moveColumns(
        source,
        targets,
        kept.length,
        names == null ? null : Arrays.stream(kept).mapToObj(names::get).toList());
  }
}
