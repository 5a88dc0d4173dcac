package sparksvi.benchmarks.papers;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.apache.commons.math3.stat.StatUtils;

/** A table of results in Markdown, which reads well on a terminal and pastes into the manual. */
final class Table {
  private final List<List<String>> lines = new ArrayList<>();

  Table(String... header) {
    lines.add(List.of(header));
  }

  /** Appends a row. Doubles get four significant digits; pass a string for any other format. */
  Table add(Object... cells) {
    if (cells.length != lines.get(0).size()) {
      throw new IllegalArgumentException(
          "Row " + Arrays.toString(cells) + " does not match the header " + lines.get(0));
    }
    lines.add(Arrays.stream(cells).map(Table::format).toList());
    return this;
  }

  /**
   * Formats the mean of independent runs and its standard error, to one digit of the error, or two
   * if it starts with a 1. One run, or runs that agree, give the mean alone.
   */
  static String withError(double[] runs) {
    double mean = StatUtils.mean(runs);
    double error = Math.sqrt(StatUtils.variance(runs) / runs.length);
    if (!(error > 0)) {
      return format(mean);
    }
    String number = "%." + (int) Math.max(0, -Math.floor(Math.log10(error / 2))) + "f";
    return String.format(Locale.ROOT, number + " +- " + number, mean, error);
  }

  /** Writes the table, creating the file's folder if need be. */
  void write(Path file) throws IOException {
    Files.createDirectories(file.toAbsolutePath().getParent());
    Files.writeString(file, toString());
  }

  @Override
  public String toString() {
    int[] widths = new int[lines.get(0).size()];
    Arrays.setAll(
        widths, column -> lines.stream().mapToInt(row -> row.get(column).length()).max().orElse(0));
    List<List<String>> ruled = new ArrayList<>(lines);
    ruled.add(1, Arrays.stream(widths).mapToObj("-"::repeat).toList());
    StringBuilder text = new StringBuilder();
    for (List<String> row : ruled) {
      for (int column = 0; column < widths.length; column++) {
        String cell = row.get(column);
        text.append("| ").append(cell).append(" ".repeat(widths[column] - cell.length() + 1));
      }
      text.append("|\n");
    }
    return text.toString();
  }

  private static String format(Object cell) {
    return cell instanceof Double real ? String.format(Locale.ROOT, "%.4g", real) : cell.toString();
  }
}
