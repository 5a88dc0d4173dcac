package sparksvi.internal.formula;

import java.text.Normalizer;
import java.util.Arrays;
import java.util.Comparator;

/**
 * The order in which R sorts text in an English locale: spaces and signs, digits, and then letters,
 * with accents and then case only to break ties. Java's own collator passes over spaces and dashes,
 * and the bundled ICU has no tables for this.
 */
final class LevelOrder {
  private static final String SIGNS = "\t\n\r _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$";

  static final Comparator<String> ENGLISH =
      Comparator.<String, int[]>comparing(text -> ranks(text, false), Arrays::compare)
          .thenComparing(text -> ranks(text, true), Arrays::compare)
          .thenComparing(Comparator.reverseOrder());

  private LevelOrder() {}

  private static int[] ranks(String text, boolean withAccents) {
    return Normalizer.normalize(text, Normalizer.Form.NFD)
        .codePoints()
        .filter(point -> withAccents || Character.getType(point) != Character.NON_SPACING_MARK)
        .map(
            point ->
                SIGNS.indexOf(point) >= 0
                    ? SIGNS.indexOf(point) - SIGNS.length()
                    : Character.toLowerCase(point))
        .toArray();
  }
}
