package sparksvi.internal.io.table;

import java.util.ArrayList;
import java.util.List;
import sparksvi.internal.io.file.Cells;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.rows.Head;

/**
 * A record from the head of a table, split by some delimiter.
 *
 * @param filled the number of cells up to the last that is not empty
 * @param numbers how many cells after the first hold a number
 * @param words how many cells after the first hold text that is neither a number nor missing
 */
record SampleRow(long line, String text, Cells cells, int filled, int numbers, int words) {
  private static final char[] DELIMITERS = {'\t', ';', ',', '|', ' '};

  /** The first cells of a wide row tell as much about it as all of them. */
  private static final int CELLS_JUDGED = 200;

  /** Splits the head into records, leaving out those that hold only delimiters. */
  static List<SampleRow> split(Head head, char delimiter) {
    List<SampleRow> rows = new ArrayList<>();
    List<Head.Line> lines = head.lines();
    for (int i = 0; i < lines.size(); i++) {
      Head.Line first = lines.get(i);
      String text = first.text();
      Cells cells = head.options().cells(delimiter).forTable();
      while (!cells.split(text) && !first.isComment() && i + 1 < lines.size()) {
        long breaks = lines.get(i + 1).number() - lines.get(i).number();
        text += "\n".repeat((int) Math.min(breaks, CELLS_JUDGED)) + lines.get(++i).text();
      }
      int numbers = 0;
      int words = 0;
      int filled = cells.filledSize();
      // Half from each end, since a sorted vocabulary may begin with many numerals.
      for (int cell = 1; cell < filled; cell++) {
        if (cell <= CELLS_JUDGED / 2 || cell >= filled - CELLS_JUDGED / 2) {
          words += isWord(cells, cell) ? 1 : 0;
          numbers += isNumber(cells, cell) ? 1 : 0;
        }
      }
      if (filled > 0) {
        rows.add(new SampleRow(first.number(), text, cells, filled, numbers, words));
      }
    }
    return rows;
  }

  /** Returns the delimiter under which the head looks most like a table of numbers. */
  static char likeliestDelimiter(Head head) {
    if (Bookkeeping.isFeatureCounts(head)) {
      return '\t';
    }
    char best = ',';
    double bestShare = 0;
    for (char delimiter : DELIMITERS) {
      if (head.lines().stream().noneMatch(line -> line.text().indexOf(delimiter) >= 0)) {
        continue;
      }
      double share =
          late(head, delimiter).stream().mapToDouble(SampleRow::shareOfValues).average().orElse(0);
      if (share > bestShare) {
        best = delimiter;
        bestShare = share;
      }
      if (share > 0.9) {
        break;
      }
    }
    return best;
  }

  /**
   * Returns the second half of the records that are no comments: it is past any title and header.
   */
  static List<SampleRow> late(Head head, char delimiter) {
    List<SampleRow> rows = split(head, delimiter);
    rows.removeIf(SampleRow::isComment);
    return rows.subList(rows.size() / 2, rows.size());
  }

  boolean isComment() {
    return text.startsWith("#");
  }

  private double shareOfValues() {
    if (cells.size() < 2) {
      return 0;
    }
    return words == 0 ? 1 : (numbers + 0.01) / (numbers + words);
  }

  boolean startsWithWord() {
    return isWord(cells, 0);
  }

  boolean hasWordAt(int cell) {
    return cell < filled && isWord(cells, cell);
  }

  boolean lacksValueAt(int cell) {
    return cell < cells.size() && Double.isNaN(cells.number(cell, Numbers.PLAIN));
  }

  boolean hasNumber() {
    return numbers > 0 || isNumber(cells, 0);
  }

  /** Whether the cells after the first are the numbers that count up from {@code first}. */
  boolean countsUpFrom(int first) {
    for (int cell = 1; cell < filled; cell++) {
      if (cells.number(cell, Numbers.PLAIN) != first + cell - 1) {
        return false;
      }
    }
    return true;
  }

  private static boolean isWord(Cells cells, int cell) {
    return cells.number(cell, Numbers.EITHER) == Numbers.NOT_A_NUMBER
        && !Numbers.isAmbiguous(cells.get(cell));
  }

  private static boolean isNumber(Cells cells, int cell) {
    return !Double.isNaN(cells.number(cell, Numbers.EITHER)) && !isWord(cells, cell);
  }
}
