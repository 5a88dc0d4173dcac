package sparksvi.internal.formula;

import java.math.BigDecimal;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.Messages;

/** One row's values in the columns of a {@link Coding}. It is filled anew for each row. */
public final class RowCells {
  private final @Nullable Object[] values;

  /** NaN for a missing value of any type, and 0 for a text. */
  private final double[] numbers;

  public RowCells(int columns) {
    values = new Object[columns];
    numbers = new double[columns];
  }

  /** Takes null, a number, a boolean, or anything else as its string. */
  public void set(int column, @Nullable Object value) {
    values[column] = value;
    if (value instanceof Number number) {
      numbers[column] = number.doubleValue();
    } else {
      numbers[column] = value == null ? Double.NaN : value.equals(true) ? 1 : 0;
    }
  }

  public double number(int column) {
    return numbers[column];
  }

  public boolean isMissing(int column) {
    return Double.isNaN(numbers[column]);
  }

  public boolean isComplete() {
    for (double number : numbers) {
      if (Double.isNaN(number)) {
        return false;
      }
    }
    return true;
  }

  public boolean hasAll(int[] columns) {
    for (int column : columns) {
      if (isMissing(column)) {
        return false;
      }
    }
    return true;
  }

  /** Of a cell that is not missing. */
  Object value(int column) {
    return Objects.requireNonNull(values[column]);
  }

  public String text(int column) {
    return label(value(column));
  }

  /** A number has one label whatever its type, which is R's for a column that it read. */
  static String label(Object value) {
    if (value instanceof Boolean truth) {
      return truth ? "TRUE" : "FALSE";
    } else if (value instanceof Double || value instanceof Float || value instanceof BigDecimal) {
      double number = Double.parseDouble(value.toString());
      return number == Math.rint(number) || Double.isNaN(number)
          ? Messages.number(number)
          : Expression.spell(number);
    }
    return value.toString();
  }
}
