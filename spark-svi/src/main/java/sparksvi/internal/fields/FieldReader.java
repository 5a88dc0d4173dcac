package sparksvi.internal.fields;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.bayes.GroupTable;
import sparksvi.internal.data.FieldBlock.Fields;
import sparksvi.internal.data.VectorColumn.Entries;
import sparksvi.internal.language.FieldSlots;
import sparksvi.internal.score.FrameColumns;

/**
 * Reads some of a model's fields from rows that have those, in their order. The others are zero.
 * Its messages start in lower case, to follow the name of a row.
 */
final class FieldReader implements Serializable {
  private static final long serialVersionUID = 1L;

  private final FieldSlots slots;
  private final List<String> names;
  private final List<Map<String, Integer>> levels;

  /** For each slot, its place in a row, or -1. */
  private final int[] numbers;

  private final int[] vectors;
  private final int[] groupings;

  /** The labels are those of each grouping, in order. */
  FieldReader(FieldSlots slots, Collection<String> wanted, List<List<String>> labels) {
    this.slots = slots;
    names = wanted.stream().distinct().toList();
    levels = labels.stream().map(GroupTable::index).toList();
    numbers = slots.numbers().stream().mapToInt(names::indexOf).toArray();
    vectors = slots.vectors().stream().mapToInt(names::indexOf).toArray();
    groupings = slots.groupings().stream().mapToInt(names::indexOf).toArray();
  }

  /** A group that has no level gets -1. */
  Fields read(Row row) {
    Fields fields =
        new Fields(
            new double[numbers.length], new Entries[vectors.length], new int[groupings.length]);
    for (int slot = 0; slot < numbers.length; slot++) {
      fields.numbers()[slot] = numbers[slot] < 0 ? 0 : number(row, numbers[slot]);
    }
    for (int slot = 0; slot < vectors.length; slot++) {
      int width = slots.widths().get(slot);
      fields.vectors()[slot] =
          vectors[slot] < 0
              ? new Entries(width, new int[0], new double[0])
              : vector(row, vectors[slot], width);
    }
    for (int slot = 0; slot < groupings.length; slot++) {
      fields.levels()[slot] =
          groupings[slot] < 0 ? 0 : levels.get(slot).getOrDefault(label(row, groupings[slot]), -1);
    }
    return fields;
  }

  List<String> labels(Row row) {
    List<String> labels = new ArrayList<>();
    for (int place : groupings) {
      labels.add(place < 0 ? "" : label(row, place));
    }
    return labels;
  }

  /**
   * A number has one label whatever its type, so that 3, 3L and 3.0 are one group. NaN has none.
   */
  static @Nullable String labelOf(@Nullable Object value) {
    if (value instanceof Double || value instanceof Float) {
      double number = Double.parseDouble(value.toString());
      return Double.isNaN(number) ? null : Messages.number(number);
    }
    return value instanceof BigDecimal decimal
        ? decimal.stripTrailingZeros().toPlainString()
        : value == null ? null : value.toString();
  }

  private String label(Row row, int place) {
    String label = labelOf(row.get(place));
    if (label == null) {
      throw missing(place, "is null");
    }
    return label;
  }

  private double number(Row row, int place) {
    Object value = row.get(place);
    if (value == null) {
      throw missing(place, "is null");
    }
    double number =
        value instanceof Boolean truth ? (truth ? 1 : 0) : ((Number) value).doubleValue();
    if (!Double.isFinite(number)) {
      throw missing(place, "is " + number);
    }
    return number;
  }

  private Entries vector(Row row, int place, int width) {
    Vector vector = FrameColumns.vector(row.get(place));
    if (vector == null) {
      throw missing(place, "is null");
    } else if (vector.size() != width) {
      throw new BadInputException(
          "the field %s has %s, and the model has %d for it. Give every row a vector of that size."
              .formatted(
                  Messages.quote(names.get(place)),
                  Messages.count(vector.size(), "element"),
                  width));
    }
    Entries entries =
        vector instanceof SparseVector sparse
            ? new Entries(width, sparse.indices(), sparse.values())
            : Entries.dense(vector.toArray());
    for (int entry = 0; entry < entries.values().length; entry++) {
      double value = entries.values()[entry];
      if (!Double.isFinite(value)) {
        throw missing(
            place,
            "has %s at index %d"
                .formatted(Double.isNaN(value) ? "null or NaN" : value, entries.index(entry)));
      }
    }
    return entries;
  }

  private BadInputException missing(int place, String fault) {
    return new BadInputException(
        "the field %s %s. Drop such rows, or fill in their values."
            .formatted(Messages.quote(names.get(place)), fault));
  }
}
