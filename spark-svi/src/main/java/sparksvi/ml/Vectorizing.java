package sparksvi.ml;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import sparksvi.BadInputException;
import sparksvi.internal.data.RawRow;
import sparksvi.internal.data.Schema;
import sparksvi.internal.data.WordSplitter;
import sparksvi.internal.score.FrameColumns;
import sparksvi.internal.spark.MlVectors;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;

/** The work of the vectorizers, most of which they hand to {@link MatrixReader}. */
final class Vectorizing {
  private Vectorizing() {}

  /** Checks a stage's input columns, and returns its output's. */
  static StructType schema(VectorizerParams<?> stage, StructType input, Schema columns) {
    StructType kept = input;
    if (stage instanceof EventVectorizerParams<?> events) {
      type(input, "rowCol", events.getRowCol());
      type(input, "itemCol", events.getItemCol());
      if (!events.getValueCol().isEmpty()) {
        type(input, "valueCol", events.getValueCol());
      }
      kept = new StructType().add(events.getRowCol(), DataTypes.StringType);
    } else if (stage instanceof TextVectorizerParams<?> text) {
      DataType type = type(input, "inputCol", text.getInputCol());
      if (!((type instanceof ArrayType list ? list.elementType() : type) instanceof StringType)) {
        throw new BadInputException(
            "Column '%s' has type %s. Set inputCol to a column of strings, or of arrays of them."
                .formatted(text.getInputCol(), type.simpleString()));
      }
    }
    String name = stage.getOutputCol();
    if (Arrays.stream(kept.fieldNames()).anyMatch(name::equalsIgnoreCase)) {
      throw new BadInputException("Column '" + name + "' exists already. Set another outputCol.");
    }
    return kept.add(FrameColumns.featuresField(name, columns));
  }

  static Schema learn(VectorizerParams<?> stage, Dataset<?> dataset) {
    MatrixReader reader = reader(stage, dataset);
    // The reader has notes and defaults of its own, so it is told only what was asked for.
    if (stage.getMaxWords() > 0) {
      reader.maxWords(stage.getMaxWords());
    }
    if (stage.getMinRows() > 1 || stage.getMaxRowFraction() < 1) {
      reader.minRows(stage.getMinRows()).maxRowFraction(stage.getMaxRowFraction());
    }
    Dataset<?> records = dataset;
    if (stage instanceof TextVectorizerParams<?> text) {
      reader.textColumn(text.getInputCol()).tokens(text.getTokens()).phrases(text.getPhrases());
      unlessEmpty(text.getLanguage(), reader::language);
      unlessEmpty(text.getStopWords(), reader::stopWords);
      unlessEmpty(text.getAddStopWords(), reader::addStopWords);
      records = dataset.select(document(text).as(text.getInputCol()));
    }
    try (InputMatrix matrix = reader.read(records)) {
      return matrix.columnInfo();
    }
  }

  /** Once the matrix is closed, its frame is computed afresh from the events when it is used. */
  static Dataset<Row> gather(EventVectorizerModel model, Dataset<?> events) {
    try (InputMatrix matrix = reader(model, events).alignTo(model.columns).read(events)) {
      return matrix.dataFrame().toDF(model.getRowCol(), model.getOutputCol());
    }
  }

  static Dataset<Row> count(TextVectorizerModel model, Dataset<?> dataset) {
    WordSplitter splitter = new WordSplitter(model.columns.tokenization(), List.of());
    Map<String, Integer> places = splitter.places(model.columns.names());
    int size = model.columns.size();
    double threshold = model.getBinarize();
    UDF1<String, Vector> counter =
        text -> {
          List<String> words = new ArrayList<>();
          // A task has its own copy, but the driver's threads share one for a local collection.
          synchronized (splitter) {
            splitter.forEachWord(text, words::add);
          }
          SortedMap<Integer, Double> counts = new TreeMap<>();
          words.stream()
              .map(places::get)
              .filter(Objects::nonNull)
              .forEach(column -> counts.merge(column, 1.0, Double::sum));
          if (counts.isEmpty() && !words.isEmpty()) {
            return MlVectors.of(RawRow.unknown(size));
          }
          counts.values().removeIf(count -> count <= threshold);
          return Vectors.sparse(
              size,
              counts.keySet().stream().mapToInt(column -> column).toArray(),
              counts.values().stream().mapToDouble(count -> threshold < 0 ? count : 1).toArray());
        };
    StructField field = FrameColumns.featuresField(model.getOutputCol(), model.columns);
    Column vectors =
        functions.udf(counter, field.dataType()).asNonNullable().apply(document(model));
    return dataset.select(functions.col("*"), vectors.as(field.name(), field.metadata()));
  }

  /** Returns a reader with the settings that hold for new rows too. */
  private static MatrixReader reader(VectorizerParams<?> stage, Dataset<?> dataset) {
    if (dataset.isStreaming()) {
      throw new BadInputException(
          stage.uid() + " must read all the rows, and this frame is a stream. Use foreachBatch.");
    }
    MatrixReader reader = new MatrixReader(dataset.sparkSession());
    if (stage instanceof EventVectorizerParams<?> events) {
      reader
          .triples(events.getRowCol(), events.getItemCol())
          .skipEmptyIds(events.getSkipEmptyIds());
      unlessEmpty(
          events.getValueCol(),
          value -> reader.triples(events.getRowCol(), events.getItemCol(), value));
    }
    return stage.getBinarize() < 0 ? reader : reader.binarize(stage.getBinarize());
  }

  /** It joins an array's strings, and is empty for a null. */
  private static Column document(TextVectorizerParams<?> stage) {
    return functions.concat_ws(" ", FrameColumns.column(stage.getInputCol()));
  }

  private static DataType type(StructType schema, String param, String name) {
    List<String> names = List.of(schema.fieldNames());
    if (!names.contains(name)) {
      throw new BadInputException(
          "There is no column '%s' among %s. Set %s.".formatted(name, names, param));
    }
    return schema.apply(name).dataType();
  }

  private static void unlessEmpty(String value, Consumer<String> setter) {
    if (!value.isEmpty()) {
      setter.accept(value);
    }
  }
}
