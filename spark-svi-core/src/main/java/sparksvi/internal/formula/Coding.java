package sparksvi.internal.formula;

import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * What the training rows decided about a formula's variables, so that new rows are coded alike. The
 * keys of the maps are parts of the formula as they print. Its components' names are saved.
 *
 * @param columns in the order of {@link RowCells}
 * @param numbers a statistic's value, the centre and scale of {@code scale()}, a spline's knots, or
 *     a polynomial's recurrence
 * @param levels of each factor, with the baseline first
 */
public record Coding(
    List<String> columns,
    List<ColumnType> types,
    Map<String, List<Double>> numbers,
    Map<String, List<String>> levels)
    implements Serializable {
  /** Returns a coding that has learned nothing. */
  public static Coding blank(List<String> columns, List<ColumnType> types) {
    return new Coding(List.copyOf(columns), List.copyOf(types), Map.of(), Map.of());
  }

  /** Returns where these are among the columns. A name that is no column is passed over. */
  public int[] places(List<String> names) {
    return names.stream().mapToInt(columns::indexOf).filter(place -> place >= 0).toArray();
  }

  /** Whether it is a column of this type, with nothing done to it. */
  public boolean isColumn(Expression part, ColumnType type) {
    int place = part.isName() ? columns.indexOf(part.text) : -1;
    return place >= 0 && types.get(place) == type;
  }
}
