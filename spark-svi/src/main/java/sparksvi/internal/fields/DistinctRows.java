package sparksvi.internal.fields;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.jspecify.annotations.Nullable;

/**
 * The distinct values of several sets of a frame's columns. It passes over a null or NaN, so that
 * the reading of the rows can say where that is.
 */
final class DistinctRows implements Serializable {
  private static final long serialVersionUID = 1L;

  private final int[][] places;
  private final int[] most;

  /** A set of one column holds its values, and any other holds Rows. */
  private final List<Set<Object>> found = new ArrayList<>();

  /** For each set of columns it keeps one value more than the most that is wanted. */
  DistinctRows(int[][] places, int[] most) {
    this.places = places;
    this.most = most;
    Arrays.stream(places).forEach(each -> found.add(new HashSet<>()));
  }

  DistinctRows addAll(Iterator<Row> rows) {
    while (rows.hasNext()) {
      Row row = rows.next();
      for (int set = 0; set < places.length; set++) {
        if (isWhole(row, places[set])) {
          add(set, places[set].length == 1 ? row.get(places[set][0]) : part(row, places[set]));
        }
      }
    }
    return this;
  }

  DistinctRows merge(DistinctRows other) {
    for (int set = 0; set < places.length; set++) {
      for (Object value : other.found.get(set)) {
        add(set, value);
      }
    }
    return this;
  }

  List<Row> of(int set) {
    return found.get(set).stream()
        .map(value -> places[set].length == 1 ? RowFactory.create(value) : (Row) value)
        .toList();
  }

  private void add(int set, Object value) {
    if (found.get(set).size() <= most[set]) {
      found.get(set).add(value);
    }
  }

  private static Row part(Row row, int[] places) {
    return RowFactory.create(Arrays.stream(places).mapToObj(row::get).toArray());
  }

  private static boolean isWhole(Row row, int[] places) {
    for (int place : places) {
      if (isMissing(row.get(place))) {
        return false;
      }
    }
    return true;
  }

  private static boolean isMissing(@Nullable Object value) {
    return value == null || (value instanceof Number number && Double.isNaN(number.doubleValue()));
  }
}
