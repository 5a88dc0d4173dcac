package sparksvi.internal.io.rows;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import sparksvi.internal.io.file.Messages;

/** The last step for every format: names the columns, and lines them up with a model's. */
public final class ColumnNaming {
  private ColumnNaming() {}

  /** Takes a matrix that is {@code labelled} as named and pruned already. */
  public static ParsedMatrix settle(ReadContext source, ParsedMatrix parsed, boolean labelled)
      throws IOException {
    ParsedMatrix table =
        align(source, labelled ? parsed : Pruning.apply(source, name(source, parsed)));
    if (!table.scan().findings().onlyCounts) {
      source.note(
          "Some values are fractional or negative. The count models need raw counts, not TF-IDF"
              + " or normalized values.");
    }
    return table;
  }

  private static ParsedMatrix name(ReadContext source, ParsedMatrix table) throws IOException {
    String vocabulary = source.options.vocabulary;
    if (vocabulary == null || vocabulary.equals(Vocabulary.NONE)) {
      return table;
    }
    List<String> names = Vocabulary.read(source, vocabulary);
    if (!Vocabulary.fits(names, table)) {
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

  private static ParsedMatrix align(ReadContext source, ParsedMatrix table) {
    int columns = source.options.modelColumns;
    List<String> modelNames = source.options.modelNames;
    List<String> names = table.names();
    if (columns == 0) {
      return table;
    }
    if (modelNames != null && names != null && !names.equals(modelNames)) {
      return matchByName(source, table, names, modelNames);
    }
    if (table.openEnded() ? table.columns() > columns : table.columns() != columns) {
      throw source.fault(
          "it has %s, but the model has %d.%s"
              .formatted(Messages.count(table.columns(), "column"), columns, hint(table, columns)));
    }
    return table.withColumns(columns, modelNames != null ? modelNames : names);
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

  /** A name that occurs more than once, as gene symbols do, is matched in order of occurrence. */
  private static ParsedMatrix matchByName(
      ReadContext source, ParsedMatrix table, List<String> names, List<String> modelNames) {
    Map<String, Queue<Integer>> places = new HashMap<>();
    for (int column = 0; column < modelNames.size(); column++) {
      places.computeIfAbsent(modelNames.get(column), name -> new ArrayDeque<>(1)).add(column);
    }
    int[] targets = new int[table.firstId() + names.size()];
    Arrays.fill(targets, -1);
    int matched = 0;
    for (int column = 0; column < names.size(); column++) {
      Queue<Integer> free = places.get(names.get(column));
      if (free != null && !free.isEmpty()) {
        targets[table.firstId() + column] = free.remove();
        matched++;
      }
    }
    if (matched == 0) {
      throw source.fault(
          "none of its column names, such as %s, is among the model's, such as %s. Read it with the flags of the fit, or rename them with --vocabulary."
              .formatted(Messages.quote(names.get(0)), Messages.quote(modelNames.get(0))));
    }
    source.note(
        "Matched %s to the model's by name. Dropped, as the model lacks them: %d. Absent, and taken as zeros: %d."
            .formatted(
                Messages.count(matched, "column"),
                names.size() - matched,
                modelNames.size() - matched));
    Scan scan = table.scan().rewrite(source, Long.MAX_VALUE, targets);
    return ParsedMatrix.of(scan, modelNames.size(), modelNames)
        .withTokenization(table.tokenization());
  }
}
