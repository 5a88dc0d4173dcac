package sparksvi.internal.io.records;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import sparksvi.internal.io.file.Numbers;

/** What one field holds in the first records, and what its name suggests. */
public final class FieldProfile {
  private static final String ENTITIES =
      "user|customer|client|visitor|member|reviewer|session|order|invoice|basket|transaction|item|product|article|stock|sku|asin|isbn|book|movie|film|artist|song|track|business|doc|document|term|word|token|feature|gene|cell|barcode|sample|site|species|taxon|otu|row|col|column|source|target|from|to|i|j";
  private static final Pattern ID_NAME =
      Pattern.compile(
          "(?i:("
              + ENTITIES
              + ")[-_. ]?(id|no|number|code|name|description|key|index)?|(.*[-_. ])?id)|.*[a-z]I[dD]");
  private static final Pattern VALUE_NAME =
      Pattern.compile(
          "(?i)(.*[-_. ])?(counts?|ratings?|stars|overall|values?|n|x|freq|frequency|plays|playcount|clicks|weight|quantity|qty|abundance|umis?|reads)");
  private static final Pattern TEXT_NAME =
      Pattern.compile(
          "(?i)(.*[-_. ]|review)?(text|body|content|review|abstract|ab|tweet|message|comment|sentence|headline|lyrics)s?");
  private static final Pattern TIME_NAME =
      Pattern.compile("(?i).*(time|timestamp|date|year)|ts|.*_at");
  private static final Pattern DATE =
      Pattern.compile(
          "(\\d{4}[-/.] ?\\d\\d?[-/.] ?\\d\\d?|\\d\\d?[-/.]\\d\\d?[-/.]\\d{2,4})([ T,].{0,30})?");

  /** A word between spaces or, where there are no spaces, about a word's worth of characters. */
  private static final Pattern WORD =
      Pattern.compile(
          "[\\p{IsHan}\\p{IsHiragana}\\p{IsKatakana}]{2}|\\p{IsThai}{4}|(?<!\\S)\\p{Punct}?[\\p{L}\\p{M}'\u2019-]{1,30}+\\p{Punct}*+(?!\\S)");

  /** The share of a field's cells that decides its kind, so that a few may be damaged. */
  private static final double MOST = 0.9;

  final int index;
  final String name;

  /** Every record's cell, and its number or NaN. */
  final List<String> cells;

  final double[] numbers;

  private final List<String> filled;

  public FieldProfile(int index, String name, List<List<String>> records) {
    this.index = index;
    this.name = name;
    cells = records.stream().map(record -> record.get(index)).toList();
    numbers = cells.stream().mapToDouble(FieldProfile::number).toArray();
    filled = cells.stream().filter(cell -> !isMissing(cell)).toList();
  }

  /** Returns a cell's number under either decimal mark, or NaN. */
  public static double number(String cell) {
    double value = Numbers.LIKELY_POINT.parse(cell);
    value = value == Numbers.NOT_A_NUMBER && cell.contains(",") ? Numbers.POINT.parse(cell) : value;
    return value == Numbers.NOT_A_NUMBER ? Double.NaN : value;
  }

  public static boolean isMissing(String cell) {
    return Double.isNaN(Numbers.PLAIN.parse(cell));
  }

  /** Whether a cell is neither a number nor missing. */
  public static boolean isWord(String cell) {
    return Double.isNaN(number(cell)) && !isMissing(cell);
  }

  public static boolean isDate(String cell) {
    return DATE.matcher(cell).matches();
  }

  /** Whether its name is a common one, or one word over sentences, as only a header's is. */
  public boolean isNamedAptly() {
    return (name.length() <= 30
            && name.split(" ", -1).length <= 2
            && (hasIdName() || hasValueName() || hasTextName() || name.equals("Timestamp")))
        || (name.matches("\\w{1,20}") && meanWords() > 3);
  }

  /** Whether it has cells that are not missing, and they all pass the test. */
  public boolean allAre(Predicate<String> test) {
    return !isBlank() && filled.stream().allMatch(test);
  }

  boolean hasIdName() {
    return ID_NAME.matcher(name).matches();
  }

  boolean hasValueName() {
    return VALUE_NAME.matcher(name).matches();
  }

  boolean hasTextName() {
    return TEXT_NAME.matcher(name).matches();
  }

  boolean isBlank() {
    return filled.isEmpty();
  }

  public boolean isNumeric() {
    return mostAre(Double::isFinite);
  }

  boolean isText() {
    return 2 * Arrays.stream(numbers).filter(Double::isFinite).count() < filled.size();
  }

  boolean canBeId() {
    return !isNumeric() || mostAre(value -> value >= 0 && value == Math.rint(value));
  }

  /** Whether it holds seconds or milliseconds since 1970, from 1985 to about 2100. */
  boolean isUnixTime() {
    return mostAre(value -> (value > 5e8 && value < 4e9) || (value > 5e11 && value < 4e12));
  }

  public boolean isTime() {
    return isUnixTime()
        || TIME_NAME.matcher(name).matches()
        || mostAre(value -> value >= 1900 && value <= 2100)
        || (!isBlank()
            && filled.stream().filter(DATE.asMatchPredicate()).count() >= MOST * filled.size());
  }

  /** Whether it numbers the records, as pandas and R do in a first column with no name. */
  boolean countsUp() {
    return numbers.length > 2
        && IntStream.range(0, numbers.length).allMatch(i -> numbers[i] == numbers[0] + i);
  }

  int distinct() {
    return new HashSet<>(cells).size();
  }

  public boolean repeats() {
    return distinct() < cells.size();
  }

  /** Whether equal cells stand together, two or more at a time on average. */
  boolean isGrouped() {
    long runs =
        1
            + IntStream.range(1, cells.size())
                .filter(i -> !cells.get(i).equals(cells.get(i - 1)))
                .count();
    return runs == distinct() && 2 * runs <= cells.size() + 1;
  }

  double median() {
    double[] sorted = Arrays.stream(numbers).filter(Double::isFinite).sorted().toArray();
    return sorted.length == 0 ? Double.NaN : sorted[sorted.length / 2];
  }

  boolean hasZero() {
    return Arrays.stream(numbers).anyMatch(value -> value == 0);
  }

  public double meanWords() {
    return filled.stream()
        .mapToLong(cell -> WORD.matcher(cell).results().count())
        .average()
        .orElse(0);
  }

  private boolean mostAre(DoublePredicate test) {
    return !isBlank() && Arrays.stream(numbers).filter(test).count() >= MOST * filled.size();
  }
}
