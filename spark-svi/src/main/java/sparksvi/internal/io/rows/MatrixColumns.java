package sparksvi.internal.io.rows;

import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.data.ColumnMatch;
import sparksvi.internal.data.Schema;
import sparksvi.internal.io.file.Limits;

/** The last steps of every format: names the columns, leaves some out, and aligns the rest. */
public final class MatrixColumns {
  /** So few new rows may well have no value above a threshold that suits their model. */
  private static final int FEW_ROWS = 20;

  private static final String GENES = "Gene Expression";

  private MatrixColumns() {}

  /** Takes a matrix that is {@code labelled} as named and pruned already. */
  public static ParsedMatrix settle(ReadContext source, ParsedMatrix parsed, boolean labelled)
      throws IOException {
    requireOnes(source, parsed.scan().findings());
    ParsedMatrix table = align(source, labelled ? parsed : prune(source, name(source, parsed)));
    if (!table.scan().findings().onlyCounts) {
      source.note(
          "Some values are fractional or negative. The count models need raw counts, not TF-IDF"
              + " or normalized values.");
    }
    return table;
  }

  private static void requireOnes(ReadContext source, Findings found) {
    double threshold = source.options.threshold;
    if (!Double.isNaN(threshold)
        && found.nonZeros == 0
        && (source.options.model == null || found.rows > FEW_ROWS)) {
      throw source.fault(
          "no value is above %s, so --binarize leaves only zeros. Lower it, or leave it out if the data is 0 and 1 already."
              .formatted(Messages.number(threshold)));
    }
  }

  private static ParsedMatrix name(ReadContext source, ParsedMatrix table) throws IOException {
    String vocabulary = source.options.vocabulary;
    if (vocabulary == null || vocabulary.equals(Vocabulary.NONE)) {
      return table;
    }
    List<String> names = Vocabulary.read(source, vocabulary);
    if (!table.fits(names)) {
      throw source.fault(
          "it has %s, but the vocabulary %s has %s.%s"
              .formatted(
                  Messages.count(table.columns(), "column"),
                  vocabulary,
                  Messages.count(names.size(), "name"),
                  hint(table, names.size())));
    }
    return table.withColumns(names.size(), names);
  }

  /**
   * Applies {@code --drop-columns}, and leaves out a single-cell matrix's features other than
   * genes. A table drops its own columns as it is parsed.
   *
   * @param types each column's type as 10x Genomics names them, or none
   */
  public static ParsedMatrix drop(ReadContext source, ParsedMatrix table, List<String> types) {
    List<String> names = table.schema().names();
    BitSet dropped = new BitSet();
    for (String column : source.options.droppedColumns) {
      dropped.set(source.findColumn(column, "--drop-columns", names, table.columns()));
    }
    // Without any genes, the other features are the data.
    if (types.contains(GENES) && types.size() == names.size()) {
      int[] others =
          IntStream.range(0, types.size())
              .filter(column -> !types.get(column).equals(GENES) && !types.get(column).isEmpty())
              .filter(column -> !dropped.get(column) && !source.keepsBookkeeping(names.get(column)))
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
    return keep(source, table, column -> !dropped.get(column));
  }

  /** Applies {@code --min-rows} and {@code --max-row-fraction} to columns that a file numbered. */
  private static ParsedMatrix prune(ReadContext source, ParsedMatrix table) {
    if (!source.options.prunes()) {
      return table;
    }
    if (table.schema().names().isEmpty()) {
      throw source.fault(
          "--min-rows and --max-row-fraction need columns with names, or nothing would say which are left. Pass --vocabulary.");
    }
    int firstId = table.firstId();
    int columns = table.columns();
    Scan scan = table.scan();
    long[] rows =
        scan.blocks()
            .mapPartitions(blocks -> List.of(countRows(blocks, firstId, columns)).iterator())
            .treeReduce(
                (a, b) -> {
                  Arrays.setAll(a, column -> a[column] + b[column]);
                  return a;
                });
    IntPredicate isKept = column -> source.options.keeps(rows[column], scan.findings().rows);
    reportPruning(source, columns, IntStream.range(0, columns).filter(isKept).count());
    return keep(source, table, isKept);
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

  static void reportPruning(ReadContext source, long found, long left) {
    if (found > 0 && left == 0) {
      throw source.fault(
          "none of its %s is left. Lower --min-rows, or raise --max-row-fraction."
              .formatted(Messages.count(found, "column")));
    }
    source.note(
        "--min-rows and --max-row-fraction left %s of %s."
            .formatted(String.format(Locale.ROOT, "%,d", left), Messages.count(found, "column")));
  }

  private static ParsedMatrix keep(ReadContext source, ParsedMatrix table, IntPredicate isKept) {
    int[] kept = IntStream.range(0, table.columns()).filter(isKept).toArray();
    if (kept.length == table.columns()) {
      return table;
    }
    Limits.columns(kept.length, source.location);
    int[] targets = new int[table.columns()];
    Arrays.setAll(targets, column -> Arrays.binarySearch(kept, column));
    List<String> names = table.schema().names();
    List<String> left = names.isEmpty() ? names : Arrays.stream(kept).mapToObj(names::get).toList();
    return table.moveColumns(source, targets, kept.length, left);
  }

  private static ParsedMatrix align(ReadContext source, ParsedMatrix table) {
    Schema model = source.options.model;
    if (model == null) {
      return table;
    }
    List<String> names = table.schema().names();
    int width = table.openEnded() ? Math.max(table.columns(), model.size()) : table.columns();
    Optional<ColumnMatch> match;
    try {
      match = ColumnMatch.of(Schema.of(width, names), model, source.location);
    } catch (BadInputException otherWidth) {
      throw new BadInputException(otherWidth.getMessage() + hint(table, model.size()), otherWidth);
    }
    if (match.isEmpty()) {
      return table.withColumns(width, model.names().isEmpty() ? names : model.names());
    }
    return table
        .moveColumns(source, match.get().targets(), model.size(), model.names())
        .matched(source, match.get().overlap());
  }

  private static String hint(ParsedMatrix table, int expected) {
    if (table.scan().findings().rows == expected) {
      return " Its rows match that number: try --transpose.";
    }
    if (table.columns() == expected + 1) {
      return table.openEnded()
          ? " Check --first-id."
          : " If one is an id or a label, pass --row-names or --drop-columns.";
    }
    return "";
  }
}
