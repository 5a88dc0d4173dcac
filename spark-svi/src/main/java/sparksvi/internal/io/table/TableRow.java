package sparksvi.internal.io.table;

import java.util.stream.IntStream;
import sparksvi.internal.io.file.Cells;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.records.FieldProfile;

/** A record of a table, with the number of its first line. */
record TableRow(long line, String text, Cells cells) {
  /** So many cells tell as much about a wide row as all of them. */
  private static final int CELLS_JUDGED = 200;

  TableRow copy() {
    return new TableRow(line, text, cells.copy());
  }

  int size() {
    return cells.size();
  }

  int filled() {
    return cells.filledSize();
  }

  /** Returns cells from each end, since a sorted vocabulary may begin with many numerals. */
  IntStream judged() {
    int filled = filled();
    int skipped = Math.max(0, filled - CELLS_JUDGED);
    return IntStream.range(0, filled - skipped)
        .map(cell -> cell < CELLS_JUDGED / 2 ? cell : cell + skipped);
  }

  long nonEmpty() {
    return judged().filter(cell -> !cells.get(cell).isEmpty()).count();
  }

  boolean isComment() {
    return text.startsWith("#") || text.startsWith("% ");
  }

  boolean hasWordAt(int cell) {
    return cell < size() && FieldProfile.isWord(cells.get(cell));
  }

  boolean hasNumberAt(int cell) {
    return cell < size() && !Double.isNaN(FieldProfile.number(cells.get(cell)));
  }

  boolean hasDateAt(int cell) {
    return cell < size() && FieldProfile.isDate(cells.get(cell));
  }

  boolean hasNumber() {
    return judged().anyMatch(this::hasNumberAt);
  }

  boolean isMostlyNumbers() {
    return hasNumber()
        && judged().skip(1).filter(this::hasNumberAt).count()
            >= judged().skip(1).filter(this::hasWordAt).count();
  }

  /** Whether it could be a row of a matrix: no cell but the first is a word. */
  boolean holdsOnlyValues() {
    return judged().skip(1).noneMatch(this::hasWordAt);
  }

  /** Whether the cells after the first are the numbers that count up from {@code first}. */
  boolean countsUpFrom(int first) {
    return judged().skip(1).allMatch(cell -> cells.number(cell, Numbers.PLAIN) == first + cell - 1);
  }

  /** Whether it is a sentence, perhaps after a mark of its own, where a row has more cells. */
  boolean looksLikeNote(int width) {
    int filled = filled();
    return filled > 0
        && filled < width
        && nonEmpty() <= 2
        && hasWordAt(filled - 1)
        && cells.get(filled - 1).matches("(?s).*[ :\uff1a].*");
  }
}
