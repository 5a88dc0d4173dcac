package sparksvi.internal.io.rows;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.data.ColumnMatch;
import sparksvi.internal.data.Schema;

/** The last step for every format: names the columns, and lines them up with a model's. */
public final class ColumnNaming {
  /** So few new rows may well have no value above a threshold that suits their model. */
  private static final int FEW_ROWS = 20;

  private ColumnNaming() {}

  /** Takes a matrix that is {@code labelled} as named and pruned already. */
  public static ParsedMatrix settle(ReadContext source, ParsedMatrix parsed, boolean labelled)
      throws IOException {
    requireOnes(source, parsed.scan().findings());
    ParsedMatrix table =
        align(source, labelled ? parsed : Pruning.apply(source, name(source, parsed)));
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
    Schema model = source.options.model;
    if (model == null) {
      return table;
    }
    List<String> names = Objects.requireNonNullElse(table.names(), List.of());
    int width = table.openEnded() ? Math.max(table.columns(), model.size()) : table.columns();
    Optional<ColumnMatch> match;
    try {
      match = ColumnMatch.of(Schema.of(width, names), model, source.location);
    } catch (BadInputException otherWidth) {
      throw new BadInputException(otherWidth.getMessage() + hint(table, model.size()), otherWidth);
    }
    if (match.isEmpty()) {
      return table.withColumns(width, model.names().isEmpty() ? table.names() : model.names());
    }
    return table
        .moveColumns(source, match.get().targets(), model.size(), model.names())
        .withTokenization(table.tokenization())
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
