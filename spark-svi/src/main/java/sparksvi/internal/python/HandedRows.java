package sparksvi.internal.python;

import com.fasterxml.jackson.core.JsonProcessingException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.IntBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import sparksvi.internal.data.RawRow;
import sparksvi.internal.data.Schema;
import sparksvi.internal.fs.LazySpark;
import sparksvi.internal.score.FrameColumns;
import sparksvi.internal.spark.MlVectors;
import sparksvi.io.InputMatrix;
import sparksvi.ml.SviEstimator;
import sparksvi.ml.SviModel;

/**
 * A matrix that Python hands over in slices, each of which becomes a partition.
 *
 * <p>A slice is compressed sparse rows, in little-endian words of four bytes: the number of rows n,
 * n + 1 offsets from 0, each entry's column, and each entry's value as a float. Slices are
 * broadcast, since executors cannot read the driver's files and a task must be small.
 */
public final class HandedRows implements AutoCloseable {
  private final SparkSession spark;
  private final Schema columns;
  private final List<Broadcast<byte[]>> slices = new ArrayList<>();

  /** Takes the columns' names as a JSON array, which is empty if they have none. */
  public HandedRows(SparkSession spark, int columns, String names) throws JsonProcessingException {
    this.spark = spark;
    this.columns = Schema.of(columns, List.of(PythonValues.strings(names)));
  }

  /** Appends the slice in a file, which may then be deleted. */
  public void add(String file) throws IOException {
    slices.add(context().broadcast(Files.readAllBytes(Path.of(file))));
  }

  /** The rows in order, as the Vector column {@value InputMatrix#FEATURES}. */
  public Dataset<Row> dataFrame() {
    return spark.createDataFrame(
        vectors().map(row -> RowFactory.create(row)),
        new StructType().add(FrameColumns.featuresField(InputMatrix.FEATURES, columns)));
  }

  SviModel<?> fit(SviEstimator<?, ?> estimator) {
    return estimator.fitRows(LazySpark.of(spark), vectors(), columns);
  }

  @Override
  public void close() {
    if (!spark.sparkContext().isStopped()) {
      slices.forEach(Broadcast::destroy);
    }
    slices.clear();
  }

  private JavaRDD<Vector> vectors() {
    int size = columns.size();
    return context()
        .parallelize(slices, slices.size())
        .flatMap(slice -> rows(slice.value(), size).map(MlVectors::of).iterator());
  }

  private JavaSparkContext context() {
    return JavaSparkContext.fromSparkContext(spark.sparkContext());
  }

  static Stream<RawRow> rows(byte[] slice, int columns) {
    ByteBuffer bytes = ByteBuffer.wrap(slice).order(ByteOrder.LITTLE_ENDIAN);
    IntBuffer ints = bytes.asIntBuffer();
    FloatBuffer floats = bytes.asFloatBuffer();
    int rows = ints.get(0);
    int firstColumn = rows + 2;
    int firstValue = firstColumn + ints.get(rows + 1);
    return IntStream.range(0, rows)
        .mapToObj(
            row -> {
              int start = ints.get(row + 1);
              int[] indices = new int[ints.get(row + 2) - start];
              double[] values = new double[indices.length];
              ints.get(firstColumn + start, indices);
              Arrays.setAll(values, i -> floats.get(firstValue + start + i));
              return new RawRow(columns, indices, values);
            });
  }
}
