package sparksvi.internal.formula;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import sparksvi.internal.Messages;

/** The values that a factor has, up to a limit, and how many of its cells are words. */
final class LevelTally implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int MOST_LEVELS = 1000;

  /** Text with more distinct numbers than this, and few words, was meant to be numbers. */
  private static final int MOST_NUMERALS = 10;

  private static final double FEW_WORDS = 0.2;

  /** For each value, whether it is a word. */
  private final Map<Object, Boolean> values = new HashMap<>();

  private long cells;
  private long words;

  void add(Object value) {
    Boolean isWord = values.get(value);
    if (isWord == null) {
      isWord = !RowArithmetic.isNumber(value.toString());
      keep(value, isWord);
    }
    cells++;
    words += isWord ? 1 : 0;
  }

  void merge(LevelTally other) {
    other.values.forEach(this::keep);
    cells += other.cells;
    words += other.words;
  }

  boolean isMostlyNumbers() {
    return words <= FEW_WORDS * cells
        && values.values().stream().filter(isWord -> !isWord).count() > MOST_NUMERALS;
  }

  long words() {
    return words;
  }

  List<String> levels(Expression variable, FactorVariable factor) {
    if (values.size() > MOST_LEVELS) {
      throw variable.mistake(
          "%s has over %s, and each would have a coefficient. Fit it as groups, with (1 | %s), or leave it out."
              .formatted(factor.name(), Messages.count(MOST_LEVELS, "level"), factor.column()));
    }
    List<String> levels = factor.order(values.keySet());
    if (levels.size() < 2) {
      throw variable.mistake(
          "%s has only the level %s in the rows that are used. Leave it out, or add rows with another."
              .formatted(factor.name(), Messages.list(levels)));
    }
    return levels;
  }

  private void keep(Object value, boolean isWord) {
    if (values.size() <= MOST_LEVELS) {
      values.put(value, isWord);
    }
  }
}
