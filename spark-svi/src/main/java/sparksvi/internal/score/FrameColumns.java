package sparksvi.internal.score;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.NumericAttribute;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.data.Schema;
import sparksvi.internal.data.Tokenization;

/**
 * The columns that stages read and add. As in MLlib's LDA, data is a Vector or an array of numbers.
 */
public final class FrameColumns {
  // Keys in a data column's metadata.
  private static final String TOKENS = "sparksvi.tokens";
  private static final String LANGUAGE = "sparksvi.language";
  private static final String PHRASES = "sparksvi.phrases";
  private static final String IMAGE_WIDTH = "sparksvi.imageWidth";
  private static final String IDS_FROM_ZERO = "sparksvi.idsFromZero";

  private static final String OR_READ =
      " If the rows are events or texts, make vectors of them with MatrixReader's triples or textColumn, and then its read(frame).";

  private FrameColumns() {}

  /** What a message calls a data column. */
  public static String place(String name) {
    return "Column " + Messages.quote(name);
  }

  /** Returns what a data column's metadata says, having checked that the column can be read. */
  public static Schema features(StructType schema, String name) {
    StructField field = dataField(schema, name);
    return field.dataType() instanceof ArrayType ? Schema.of(-1, List.of()) : attributes(field);
  }

  private static StructField dataField(StructType schema, String name) {
    if (!Arrays.asList(schema.fieldNames()).contains(name)) {
      throw new BadInputException(
          "There is no column '%s' among %s. Name the column of vectors.%s"
              .formatted(name, Arrays.toString(schema.fieldNames()), OR_READ));
    }
    StructField field = schema.apply(name);
    DataType type = field.dataType();
    if (type.equals(SQLDataTypes.VectorType())
        || (type instanceof ArrayType array && array.elementType() instanceof NumericType)) {
      return field;
    }
    throw new BadInputException(
        "Column '%s' has type %s. It must be an ML Vector or an array of numbers.%s"
            .formatted(name, type.simpleString(), OR_READ));
  }

  public static StructType withOutputs(StructType schema, List<OutputColumn> outputs) {
    StructType result = schema;
    for (OutputColumn output : outputs) {
      result = withOutput(result, output.field());
    }
    return result;
  }

  public static StructType withOutput(StructType schema, StructField output) {
    if (Arrays.stream(schema.fieldNames()).anyMatch(output.name()::equalsIgnoreCase)) {
      throw new BadInputException(
          "The output column '" + output.name() + "' exists already. Choose another name.");
    }
    return schema.add(output);
  }

  /** A Vector column, with its size where that is known. MLlib refuses attributes with no name. */
  public static StructField vectorField(String name, int size) {
    return name.isEmpty() || size <= 0
        ? DataTypes.createStructField(name, SQLDataTypes.VectorType(), false)
        : new AttributeGroup(name, size).toStructField();
  }

  /** Refers to a column by its exact name, dots and all. */
  public static Column column(String name) {
    return functions.col("`" + name.replace("`", "``") + "`");
  }

  public static JavaRDD<Row> select(Dataset<?> dataset, String... names) {
    return dataset
        .select(Arrays.stream(names).map(FrameColumns::column).toArray(Column[]::new))
        .javaRDD();
  }

  /** Converts a data column's value. A null within an array counts as NaN. */
  public static @Nullable Vector vector(@Nullable Object value) {
    if (value == null || value instanceof Vector) {
      return (Vector) value;
    }
    // A Row converts the Scala sequence, whose own types differ between Scala versions.
    List<Number> numbers = RowFactory.create(value).getList(0);
    return Vectors.dense(
        numbers.stream()
            .mapToDouble(number -> number == null ? Double.NaN : number.doubleValue())
            .toArray());
  }

  /** Reads a Vector column's ML attributes. */
  private static Schema attributes(StructField field) {
    AttributeGroup group = AttributeGroup.fromStructField(field);
    List<String> names = new ArrayList<>();
    if (group.attributes().isDefined()) {
      for (Attribute attribute : group.attributes().get()) {
        names.add(attribute.name().isDefined() ? attribute.name().get() : "");
      }
    }
    Metadata metadata = field.metadata();
    Schema columns =
        Schema.of(group.size(), names.stream().allMatch(String::isEmpty) ? List.of() : names)
            .withTokenization(tokenization(metadata))
            .withIdsFromZero(metadata.contains(IDS_FROM_ZERO));
    int width = metadata.contains(IMAGE_WIDTH) ? (int) metadata.getLong(IMAGE_WIDTH) : 0;
    return width > 0 && group.size() > 0 && group.size() % width == 0
        ? columns.withImage(group.size() / width, width)
        : columns;
  }

  private static Tokenization tokenization(Metadata metadata) {
    Set<String> phrases =
        metadata.contains(PHRASES) ? Set.of(metadata.getStringArray(PHRASES)) : Set.of();
    return metadata.contains(TOKENS) && metadata.contains(LANGUAGE)
        ? new Tokenization(metadata.getString(TOKENS), metadata.getString(LANGUAGE), phrases)
        : Tokenization.UNKNOWN;
  }

  /** Returns a Vector column from which {@link #features} reads all this back. */
  public static StructField featuresField(String name, Schema columns) {
    MetadataBuilder metadata = new MetadataBuilder();
    if (columns.idsFromZero()) {
      metadata.putBoolean(IDS_FROM_ZERO, true);
    }
    if (columns.imageWidth() > 0) {
      metadata.putLong(IMAGE_WIDTH, columns.imageWidth());
    }
    if (columns.names().isEmpty()) {
      StructField sized = vectorField(name, columns.size());
      return new StructField(
          name, sized.dataType(), false, metadata.withMetadata(sized.metadata()).build());
    }
    // MLlib refuses an empty name.
    NumericAttribute unnamed = NumericAttribute.defaultAttr();
    Attribute[] attributes =
        columns.names().stream()
            .map(column -> column.isEmpty() ? unnamed : unnamed.withName(column))
            .toArray(Attribute[]::new);
    if (columns.tokenization().isKnown()) {
      metadata.putString(TOKENS, columns.tokenization().tokens());
      metadata.putString(LANGUAGE, columns.tokenization().language());
    }
    if (!columns.tokenization().phrases().isEmpty()) {
      metadata.putStringArray(PHRASES, columns.tokenization().phrases().toArray(String[]::new));
    }
    return new AttributeGroup(name, attributes).toStructField(metadata.build());
  }

  /** Checks a data column, and returns its rows. */
  public static JavaRDD<Vector> vectors(Dataset<?> dataset, String name) {
    dataField(dataset.schema(), name);
    return select(dataset, name).map(row -> vector(row.get(0)));
  }
}
