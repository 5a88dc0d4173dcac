package sparksvi.benchmarks.papers;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import sparksvi.BadInputException;

/** Reads the small data sets: a header, then fields split by commas or tabs. */
final class Columns {
  private Columns() {}

  /** Returns the numbers in the named column. */
  static double[] read(Path file, String name) throws IOException {
    List<String> lines = Files.readString(file).stripTrailing().lines().toList();
    int column = lines.size() < 2 ? -1 : fields(lines.get(0)).indexOf(name);
    if (column < 0) {
      throw new BadInputException(
          file + " needs a header with the column '" + name + "', and rows below it");
    }
    double[] values = new double[lines.size() - 1];
    for (int row = 1; row < lines.size(); row++) {
      List<String> fields = fields(lines.get(row));
      String field = column < fields.size() ? fields.get(column) : "";
      values[row - 1] = parse(field);
      if (!Double.isFinite(values[row - 1])) {
        throw new BadInputException(
            "%s, line %d: '%s' must be a number, but is '%s'"
                .formatted(file, row + 1, name, field));
      }
    }
    return values;
  }

  private static List<String> fields(String line) {
    return List.of(line.replace("\"", "").split("[,\t]", -1));
  }

  /** Returns NaN for what is not a number. */
  static double parse(String field) {
    try {
      return Double.parseDouble(field);
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }
}
