package sparksvi.internal.io.records;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.ReadOptions;

/**
 * Why an input's first records do not look like rows of a matrix.
 *
 * @param kind what they look like, worded to follow "looks like"
 * @param flag what reads them as that
 * @param isSure false if a table of counts could well look the same
 */
public record ContentGuess(String kind, String flag, boolean isSure) {
  /** Exports of surveys or posts may have hundreds of fields. Anything wider is a matrix. */
  private static final int WIDEST = 500;

  /** From this many words a cell may be a document, and from twice as many it is no name. */
  private static final int SHORT_DOCUMENT = 4;

  // How many records it takes for a pattern to mean something, and to outweigh a header.
  private static final int FEW_RECORDS = 6;
  private static final int MANY_RECORDS = 20;

  // Ids are mostly above the first, and ratings and the counts of pairs mostly up to the second.
  private static final int LARGE_ID = 50;
  private static final int SMALL_VALUE = 5;

  /** Events have a few numbers beside their value, such as a price. A matrix has more. */
  private static final int MOST_NUMBERS_IN_EVENT = 5;

  private static final Pattern ID_FIELD =
      Pattern.compile("(?i)(doc|document)?[_. ]?id|name|.*[_. ]id|responseid|pmid|ut|");

  public static Optional<ContentGuess> of(RecordSource records) {
    List<List<String>> sample = records.width() > WIDEST ? List.of() : records.sample();
    List<String> names = records.names();
    List<FieldProfile> fields =
        IntStream.range(0, sample.isEmpty() ? 0 : records.width())
            .mapToObj(i -> new FieldProfile(i, names.isEmpty() ? "" : names.get(i), sample))
            .filter(field -> !field.isBlank())
            .toList();
    // Two columns of short sentences, such as questions and answers, are no pairs of ids.
    boolean areSentences =
        fields.stream().filter(field -> !field.hasIdName() && field.meanWords() >= 2).count() > 1;
    Optional<FieldProfile> text = mainText(fields, SHORT_DOCUMENT - (areSentences ? 1 : 0));
    // Short texts may be the items of a long table, as the titles of films are.
    boolean isSurelyText =
        text.filter(
                field ->
                    field.hasTextName()
                        || areSentences
                        || field.meanWords() >= 2 * SHORT_DOCUMENT
                        || fields.size() == 2
                        || !fields.get(0).repeats())
            .isPresent();
    Optional<ContentGuess> triples =
        isSurelyText ? Optional.empty() : triples(fields, !names.isEmpty());
    return triples.or(
        () ->
            text.map(
                field ->
                    new ContentGuess(
                        "documents in a column of text", "--text-column " + spell(field), true)));
  }

  /** Returns the error for records that can only be read with a flag that picks their fields. */
  public static BadInputException demandFlag(
      ReadContext source, RecordSource records, String problem) {
    String guess =
        of(records)
            .map(found -> " It looks like %s, which %s reads.".formatted(found.kind, found.flag))
            .orElse("");
    return source.fault(
        "%s.%s Pass --triples ROW,COLUMN[,VALUE] for a long table, or --text-column NAME for documents. The fields are %s."
            .formatted(problem, guess, Messages.list(records.names())));
  }

  /** Finds the field that names the documents of the field {@code text}. */
  public static OptionalInt nameField(ReadContext source, RecordSource records, int text) {
    ReadOptions options = source.options;
    List<String> names = records.names();
    if (options.nameColumn != null) {
      return OptionalInt.of(
          source.findColumn(options.nameColumn, "--name-column", names, records.width()));
    }
    if (options.rowNames != null) {
      return options.rowNames ? OptionalInt.of(0) : OptionalInt.empty();
    }
    // A field such as user_id repeats, and so names no document.
    List<List<String>> sample = records.sample();
    OptionalInt found =
        IntStream.range(0, names.isEmpty() ? 1 : names.size())
            .filter(
                field ->
                    field != text
                        && (names.isEmpty() || ID_FIELD.matcher(names.get(field)).matches()))
            .filter(field -> !new FieldProfile(field, "", sample).repeats())
            .findFirst();
    if (found.isPresent()) {
      int field = found.getAsInt();
      source.note(
          "The rows are named by column %s. --name-column chooses another."
              .formatted(names.isEmpty() ? field + 1 : Messages.quote(names.get(field))));
    } else if (records.width() > 1) {
      source.note("The rows have no names. --name-column takes them from a column.");
    }
    return found;
  }

  /** Finds a column of text that outweighs the numbers, as a gene's description does not. */
  private static Optional<FieldProfile> mainText(List<FieldProfile> fields, int fewestWords) {
    long numbers =
        fields.stream()
            .filter(
                field ->
                    field.isNumeric() && !field.isTime() && !field.hasIdName() && !field.countsUp())
            .count();
    return fields.stream()
        .filter(field -> !field.isNumeric())
        .filter(
            field ->
                field.meanWords()
                    >= (field.hasTextName()
                        ? Math.max(2, numbers / 2.0)
                        : Math.max(fewestWords, 3.0 * numbers)))
        .max(
            Comparator.comparing(FieldProfile::hasTextName).thenComparing(FieldProfile::meanWords));
  }

  private static Optional<ContentGuess> triples(List<FieldProfile> fields, boolean hasHeader) {
    List<FieldProfile> rest = new ArrayList<>(fields);
    if (rest.size() > 2
        && hasHeader
        && rest.get(0).countsUp()
        && rest.get(0).name.matches("(?i)|id|index|unnamed: 0")) {
      rest.remove(0);
    }
    List<FieldProfile> named =
        rest.stream().filter(field -> field.hasIdName() && field.canBeId()).toList();
    List<FieldProfile> keys = named.size() >= 2 ? named : List.copyOf(rest);
    if (keys.size() < 2 || !keys.get(0).canBeId() || !keys.get(1).canBeId()) {
      return Optional.empty();
    }
    rest.removeAll(keys.subList(0, 2));
    rest.removeAll(named);
    List<FieldProfile> numeric =
        rest.stream().filter(field -> field.isNumeric() && !field.isTime()).toList();
    // A field that never varies is no value, if another could be.
    List<FieldProfile> varying =
        numeric.stream()
            .filter(
                field ->
                    field.distinct() > 1
                        || field.hasValueName()
                        || field.cells.size() < MANY_RECORDS)
            .toList();
    List<FieldProfile> numbers = varying.isEmpty() ? numeric : varying;
    Optional<FieldProfile> value =
        numbers.stream().filter(field -> field.hasValueName() || numbers.size() == 1).findFirst();
    Candidate candidate = new Candidate(keys.get(0), keys.get(1), value, numbers.size(), rest);
    boolean isSure =
        named.size() >= 2 ? candidate.agreesWithNames() : candidate.isSureByContent(hasHeader);
    if (!isSure && !candidate.isPossible()) {
      return Optional.empty();
    }
    String flag =
        Stream.concat(keys.stream().limit(2), value.stream())
            .map(ContentGuess::spell)
            .collect(Collectors.joining(",", "--triples ", ""));
    return Optional.of(
        new ContentGuess(
            "a long table, with a row's id and a column's id in each record", flag, isSure));
  }

  /** Spells a field so that a shell passes it on as it is. */
  private static String spell(FieldProfile field) {
    return field.name.matches("\\p{L}[\\p{L}\\d_.-]*")
        ? field.name
        : Integer.toString(field.index + 1);
  }

  /**
   * Two fields that may be a long table's ids.
   *
   * @param numbers how many of the {@code others} could be counts
   */
  private record Candidate(
      FieldProfile row,
      FieldProfile column,
      Optional<FieldProfile> value,
      int numbers,
      List<FieldProfile> others) {
    /** A table of samples may have two ids too, but has a line for each and many counts. */
    boolean agreesWithNames() {
      if (value.filter(FieldProfile::hasValueName).isPresent()) {
        return numbers <= MOST_NUMBERS_IN_EVENT;
      }
      boolean hasTime = others.stream().anyMatch(FieldProfile::isTime);
      return numbers <= 1
          ? hasTime || row.repeats() || column.repeats()
          : numbers == 2 && row.isGrouped() && hasDistinctPairs();
    }

    boolean isSureByContent(boolean hasHeader) {
      if (numbers > 1) {
        return false;
      }
      if (!row.isUnixTime() && others.stream().anyMatch(FieldProfile::isUnixTime)) {
        return true;
      }
      if (row.isText() && column.isText()) {
        return (row.repeats() || column.repeats())
            && (others.isEmpty() || numbers == 1 || others.stream().anyMatch(FieldProfile::isTime));
      }
      boolean isHinted =
          !hasHeader
              || row.hasIdName()
              || column.hasIdName()
              || value.filter(FieldProfile::hasValueName).isPresent();
      return (isListedByRow() && row.cells.size() >= (isHinted ? FEW_RECORDS : MANY_RECORDS))
          || (isHinted && isShuffled() && row.cells.size() >= MANY_RECORDS);
    }

    boolean isPossible() {
      return numbers <= 1 && row.cells.size() >= FEW_RECORDS && (isListedByRow() || isShuffled());
    }

    /** A list of entries has no zeros, unless it spells out a whole grid. */
    private boolean isListedByRow() {
      return row.isGrouped()
          && hasDistinctPairs()
          && (value.filter(FieldProfile::hasZero).isEmpty()
              || 2 * column.distinct() <= column.cells.size());
    }

    private boolean isShuffled() {
      return hasDistinctPairs()
          && isIdLike(row)
          && isIdLike(column)
          && value.filter(field -> !field.hasZero() && field.median() <= SMALL_VALUE).isPresent();
    }

    private static boolean isIdLike(FieldProfile field) {
      return field.isNumeric() ? field.median() >= LARGE_ID : field.repeats();
    }

    /** The first two columns of a table of counts repeat their pairs. A log does so but rarely. */
    private boolean hasDistinctPairs() {
      int records = row.cells.size();
      return IntStream.range(0, records)
              .mapToObj(i -> List.of(row.cells.get(i), column.cells.get(i)))
              .distinct()
              .count()
          >= 0.95 * records;
    }
  }
}
