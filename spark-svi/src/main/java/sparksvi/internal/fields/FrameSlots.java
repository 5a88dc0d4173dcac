package sparksvi.internal.fields;

import java.util.Collection;
import java.util.List;
import java.util.function.ToIntFunction;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.language.FieldSlots;
import sparksvi.internal.language.ModelGraph;
import sparksvi.internal.score.FrameColumns;

/** Finds a model's fields among a frame's columns, and refuses those that are missing or unfit. */
public final class FrameSlots {
  private FrameSlots() {}

  /** A vector whose size is not in its column's metadata has the size -1. */
  public static FieldSlots of(ModelGraph graph, StructType schema) {
    return of(graph, schema, name -> -1);
  }

  /** Such a vector has the size of the first one. */
  public static FieldSlots of(ModelGraph graph, Dataset<?> data) {
    return of(graph, data.schema(), name -> firstSize(data, name));
  }

  /** Holds some of a fitted model's fields to the kinds that they had in its fit. */
  static void require(FieldSlots slots, Collection<String> names, StructType schema) {
    for (String name : names) {
      if (slots.groupings().contains(name)) {
        requireLabels(schema, name);
      }
      boolean wasVector = slots.vectors().contains(name);
      if ((wasVector || slots.numbers().contains(name)) && isVector(schema, name) != wasVector) {
        throw new BadInputException(
            "The field %s has the type %s, and in the fit it was %s. Give it the same."
                .formatted(
                    Messages.quote(name),
                    type(schema, name).simpleString(),
                    wasVector ? "a vector" : "a number"));
      }
    }
  }

  static Column[] columns(List<String> names) {
    return names.stream().map(FrameColumns::column).toArray(Column[]::new);
  }

  private static FieldSlots of(
      ModelGraph graph, StructType schema, ToIntFunction<String> unknownSize) {
    graph.groupings().forEach(name -> requireLabels(schema, name));
    List<String> vectors = graph.fields().stream().filter(name -> isVector(schema, name)).toList();
    List<Integer> widths =
        vectors.stream()
            .map(
                name -> {
                  boolean isArray = type(schema, name) instanceof ArrayType;
                  int size =
                      isArray ? -1 : AttributeGroup.fromStructField(schema.apply(name)).size();
                  return size > 0 ? size : unknownSize.applyAsInt(name);
                })
            .toList();
    List<String> numbers = graph.fields().stream().filter(name -> !vectors.contains(name)).toList();
    return new FieldSlots(numbers, vectors, widths, graph.groupings());
  }

  private static int firstSize(Dataset<?> data, String name) {
    Column column = FrameColumns.column(name);
    List<Row> first = data.select(column).where(column.isNotNull()).takeAsList(1);
    Vector vector = first.isEmpty() ? null : FrameColumns.vector(first.get(0).get(0));
    if (vector == null || vector.size() == 0) {
      throw new BadInputException(
          "The field %s has no vector, or its first is empty. Give every row one of the same size."
              .formatted(Messages.quote(name)));
    }
    return vector.size();
  }

  private static boolean isVector(StructType schema, String name) {
    DataType type = type(schema, name);
    if (type instanceof NumericType || type instanceof BooleanType) {
      return false;
    } else if (type.equals(SQLDataTypes.VectorType())
        || (type instanceof ArrayType array && array.elementType() instanceof NumericType)) {
      return true;
    }
    throw new BadInputException(
        ("The field %s has the type %s, and the model computes with it. Make it a number, a boolean,"
                + " an array of numbers or a Vector. If it names groups, declare a variable by it.")
            .formatted(Messages.quote(name), type.simpleString()));
  }

  private static void requireLabels(StructType schema, String name) {
    DataType type = type(schema, name);
    if (!(type instanceof StringType
        || type instanceof NumericType
        || type instanceof BooleanType
        || type instanceof DateType)) {
      throw new BadInputException(
          "The field %s has the type %s, which cannot name groups. Cast it to a string."
              .formatted(Messages.quote(name), type.simpleString()));
    }
  }

  private static DataType type(StructType schema, String name) {
    List<String> names = List.of(schema.fieldNames());
    if (!names.contains(name)) {
      List<String> alike =
          names.stream().filter(other -> other.strip().equalsIgnoreCase(name.strip())).toList();
      throw new BadInputException(
          "The model uses the field %s, and the data has no such column. It has %s. Correct the name, or add the column."
              .formatted(
                  Messages.quote(name),
                  names.isEmpty() ? "none" : Messages.list(alike.isEmpty() ? names : alike)));
    }
    return schema.apply(name).dataType();
  }
}
