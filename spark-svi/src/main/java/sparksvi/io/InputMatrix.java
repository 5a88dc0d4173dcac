package sparksvi.io;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import sparksvi.Internal;
import sparksvi.internal.data.RawRow;
import sparksvi.internal.data.Schema;
import sparksvi.internal.io.rows.InputKind;
import sparksvi.internal.io.rows.MatrixRow;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.RowCursor;
import sparksvi.internal.score.FrameColumns;
import sparksvi.internal.spark.MlVectors;

/**
 * A matrix that {@link MatrixReader} has parsed, checked and cached in compact form. Closing it
 * releases the cache; its rows can still be used after that, at the cost of parsing them again.
 */
public final class InputMatrix implements AutoCloseable {
  /** The name of the Vector column of {@link #dataFrame}. */
  public static final String FEATURES = MatrixRow.FEATURES;

  /** The name of its string column, which it has if the rows have names. */
  public static final String NAME = MatrixRow.NAME;

  private final ReadContext source;
  private final MatrixFormat format;
  private final ParsedMatrix table;

  InputMatrix(ReadContext source, InputKind kind, ParsedMatrix table) {
    this.source = source;
    format = MatrixFormat.valueOf(kind.name());
    this.table = table;
  }

  /**
   * Returns the rows in input order. The ML attributes of the {@value #FEATURES} column give its
   * size and, where they are known, the names of the matrix's columns. A model that is fitted to it
   * remembers how any text was split.
   */
  public Dataset<Row> dataFrame() {
    return dataFrame(rdd());
  }

  /** Makes the same DataFrame of this matrix's {@link #rdd}, rearranged. */
  @Internal
  public Dataset<Row> dataFrame(JavaRDD<MatrixRow> arranged) {
    boolean named = hasRowNames();
    StructType schema = named ? new StructType().add(NAME, DataTypes.StringType) : new StructType();
    JavaRDD<Row> rows =
        arranged.map(
            row ->
                named
                    ? RowFactory.create(row.name(), row.features())
                    : RowFactory.create(row.features()));
    return source
        .session
        .get()
        .createDataFrame(rows, schema.add(FrameColumns.featuresField(FEATURES, columnInfo())));
  }

  /** Returns the same rows as {@link #dataFrame} without starting Spark SQL. */
  @Internal
  public JavaRDD<MatrixRow> rdd() {
    int columns = table.columns();
    int firstId = table.firstId();
    boolean marksUnknown = table.isMatchedByName();
    return table.scan().mapRows(rows -> unpack(rows, columns, firstId, marksUnknown));
  }

  /** Returns all that a model keeps of the columns. */
  @Internal
  public Schema columnInfo() {
    return table.schema();
  }

  public MatrixFormat format() {
    return format;
  }

  public long rows() {
    return table.scan().findings().rows;
  }

  public int columns() {
    return table.columns();
  }

  /** Returns the number of entries that are neither zero nor missing. */
  public long nonZeros() {
    return table.scan().findings().nonZeros;
  }

  /** Returns the number of missing entries, which are NaN in the rows. */
  public long missing() {
    return table.scan().findings().missing;
  }

  /** Returns the sum of the entries that are not missing. */
  public double total() {
    return table.scan().findings().total;
  }

  public boolean hasRowNames() {
    return table.scan().findings().named;
  }

  public Optional<List<String>> columnNames() {
    List<String> names = table.schema().names();
    return names.isEmpty() ? Optional.empty() : Optional.of(List.copyOf(names));
  }

  public Optional<ImageSize> imageSize() {
    ImageSize size = new ImageSize(table.schema().imageHeight(), table.schema().imageWidth());
    return size.height() == 0 ? Optional.empty() : Optional.of(size);
  }

  /** Returns what the reader assumed, each with the option that settles it. They are logged too. */
  public List<String> notes() {
    return source.notes();
  }

  @Override
  public void close() {
    source.release();
  }

  private static Iterator<MatrixRow> unpack(
      RowCursor row, int columns, int firstId, boolean marksUnknown) {
    Supplier<Vector> features =
        () ->
            marksUnknown && row.isUnknown()
                ? MlVectors.of(RawRow.unknown(columns))
                : vector(row, columns, firstId);
    return Stream.generate(() -> row.advance() ? new MatrixRow(row.name(), features.get()) : null)
        .takeWhile(Objects::nonNull)
        .iterator();
  }

  private static Vector vector(RowCursor row, int columns, int firstId) {
    int size = row.size();
    // A sparse entry takes 12 bytes, a dense one 8.
    if (3L * size >= 2L * columns) {
      double[] dense = new double[columns];
      for (int i = 0; i < size; i++) {
        dense[row.column(i) - firstId] = row.value(i);
      }
      return Vectors.dense(dense);
    }
    int[] indices = new int[size];
    double[] values = new double[size];
    Arrays.setAll(indices, i -> row.column(i) - firstId);
    Arrays.setAll(values, row::value);
    return Vectors.sparse(columns, indices, values);
  }
}
