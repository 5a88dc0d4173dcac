package sparksvi.internal.io.records;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Recognizes the columns and rows that sum the others. A name alone does not tell, since "total" is
 * also a word of most vocabularies, but it lets less evidence do.
 */
public final class TableTotals implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final Pattern NAME =
      Pattern.compile(
          "(?isu)(.*\\W)?(sub)?total[es]?(\\W.*)?|(row|col)?sums?|all|(ins)?gesamt|summe|итого|合[计計]");

  // With no such name, it takes so many rows that agree, and for a row a sum so large.
  private static final int SURE_ROWS = 5;
  private static final int SURE_SUM = 100;

  /** Published totals may be rounded, or include what was too small to show. */
  private static final double ROUNDED = 0.99;

  /** Each column's sum since the last total, and the sum of those. */
  private final double[] sums;

  private double sum;
  private int rows;
  private boolean followsTotal;

  TableTotals(int columns) {
    sums = new double[columns];
  }

  public static boolean isNamed(String name) {
    return NAME.matcher(name).matches();
  }

  /** Returns the one among the cells of values that is half of each row's sum, if any. */
  static IntStream columns(List<List<String>> body, int[] values, List<String> labels) {
    int[] left = labels.isEmpty() || values.length < 3 ? new int[0] : values;
    int telling = 0;
    for (int i = 0; i < body.size() && left.length > 0; i++) {
      List<String> row = body.get(i);
      double[] numbers = numbers(row, values);
      double half = Arrays.stream(numbers).sum() / 2;
      left = Arrays.stream(left).filter(cell -> isClose(number(row.get(cell)), half)).toArray();
      telling += Arrays.stream(numbers).filter(number -> number != 0).count() > 2 ? 1 : 0;
    }
    boolean isSure = left.length == 1 && (telling >= SURE_ROWS || isNamed(labels.get(left[0])));
    return isSure ? IntStream.of(left) : IntStream.empty();
  }

  /** Whether the first of these rows is a total of those below it. */
  static boolean leads(List<List<String>> body, int[] values, String name) {
    if (!isNamed(name)) {
      return false;
    }
    TableTotals below = new TableTotals(values.length);
    body.stream().skip(1).forEach(row -> below.add(numbers(row, values)));
    return below.matches(numbers(body.get(0), values), name);
  }

  /** Takes each row in turn, and tells whether it is a total. */
  boolean isTotal(double[] row, String name) {
    // A grand total follows the last subtotal.
    followsTotal = matches(row, name) || (followsTotal && isNamed(name));
    if (followsTotal) {
      Arrays.fill(sums, 0);
      sum = 0;
      rows = 0;
    } else {
      add(row);
    }
    return followsTotal;
  }

  private void add(double[] row) {
    for (int column = 0; column < row.length; column++) {
      sums[column] += known(row[column]);
      sum += known(row[column]);
    }
    rows++;
  }

  /** The rows that were added may be only some of the table's, so a named total may be larger. */
  private boolean matches(double[] row, String name) {
    for (int column = 0; column < row.length; column++) {
      if (known(row[column]) < ROUNDED * sums[column]) {
        return false;
      }
    }
    boolean isEqual = isClose(Arrays.stream(row).map(TableTotals::known).sum(), sum);
    return rows > 1
        && sum > 0
        && (isNamed(name)
            ? isEqual || (rows >= SURE_ROWS && !name.matches("all|sums?"))
            : isEqual && rows >= SURE_ROWS && sum >= SURE_SUM && row.length > 1);
  }

  private static double[] numbers(List<String> row, int[] values) {
    return Arrays.stream(values).mapToDouble(cell -> number(row.get(cell))).toArray();
  }

  private static double number(String cell) {
    return known(FieldProfile.number(cell));
  }

  private static double known(double value) {
    return Double.isNaN(value) ? 0 : value;
  }

  private static boolean isClose(double a, double b) {
    return Math.abs(a - b) <= 1e-9 * Math.abs(b);
  }
}
