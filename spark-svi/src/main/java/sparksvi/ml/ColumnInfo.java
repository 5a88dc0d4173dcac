package sparksvi.ml;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.sql.types.StructField;
import sparksvi.BadInputException;
import sparksvi.Internal;

/**
 * What is known about the data's columns. It is saved as JSON, under its components' names.
 *
 * @param size how many there are, or -1 if the rows must tell
 * @param names one for each, or none
 * @param imageHeight with {@code imageWidth}, the shape of a row as a picture; or 0
 */
@Internal
public record ColumnInfo(int size, List<String> names, int imageHeight, int imageWidth)
    implements Serializable {
  /** Reads a Vector column's ML attributes. */
  static ColumnInfo of(StructField field) {
    AttributeGroup group = AttributeGroup.fromStructField(field);
    List<String> names = new ArrayList<>();
    if (group.attributes().isDefined()) {
      for (Attribute attribute : group.attributes().get()) {
        names.add(attribute.name().isDefined() ? attribute.name().get() : "");
      }
    }
    return new ColumnInfo(
        group.size(), names.stream().allMatch(String::isEmpty) ? List.of() : names, 0, 0);
  }

  ColumnInfo withSize(int columns) {
    return new ColumnInfo(columns, names, imageHeight, imageWidth);
  }

  /** Replaces the names, unless the vocabulary is empty. */
  ColumnInfo withNames(List<String> vocabulary) {
    if (vocabulary.isEmpty()) {
      return this;
    }
    if (vocabulary.size() != size) {
      throw new BadInputException(
          "The vocabulary has %d words, and the data has %d columns. Give one word for each column."
              .formatted(vocabulary.size(), size));
    }
    return new ColumnInfo(size, List.copyOf(vocabulary), imageHeight, imageWidth);
  }

  /** Returns a column's name, or its index if it has none. */
  public String label(int column) {
    return names.isEmpty() || names.get(column).isEmpty()
        ? Integer.toString(column)
        : names.get(column);
  }
}
