package sparksvi.internal.python;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import sparksvi.internal.Json;
import sparksvi.internal.spark.Sealed;

/**
 * A pandas frame that Python hands over in slices, so that no pass over it needs Python. Spark
 * frees the slices once nothing refers to the frame.
 *
 * <p>A slice is little-endian doubles, row after row. A column that is not of doubles has a list of
 * its distinct values, and the slices hold places in that list, or -1 for a null.
 */
public final class HandedFrame {
  private final SparkSession spark;
  private final JavaSparkContext context;
  private final StructType schema;
  private final Broadcast<Sealed<Object[][]>> values;
  private final List<Broadcast<byte[]>> slices = new ArrayList<>();

  /** Takes JSON: Spark's schema, and for each column its list of values or a null. */
  public HandedFrame(SparkSession spark, String schema, String values)
      throws JsonProcessingException {
    this.spark = spark;
    this.context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    this.schema = (StructType) DataType.fromJson(schema);
    Object[][] lists =
        Json.MAPPER
            .readerFor(Object[][].class)
            .with(DeserializationFeature.USE_LONG_FOR_INTS)
            .readValue(values);
    this.values = Sealed.broadcast(spark.sparkContext(), lists);
  }

  /** Appends the slice in a file, which may then be deleted. */
  public void add(String file) throws IOException {
    slices.add(context.broadcast(Files.readAllBytes(Path.of(file))));
  }

  public Dataset<Row> dataFrame() {
    Broadcast<Sealed<Object[][]>> lists = values;
    return spark.createDataFrame(
        context
            .parallelize(slices, slices.size())
            .flatMap(slice -> rows(slice.value(), lists.value().value())),
        schema);
  }

  private static Iterator<Row> rows(byte[] slice, Object[][] lists) {
    DoubleBuffer numbers = ByteBuffer.wrap(slice).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer();
    return IntStream.range(0, numbers.limit() / lists.length)
        .mapToObj(
            row -> {
              Object[] cells = new Object[lists.length];
              for (int column = 0; column < cells.length; column++) {
                double number = numbers.get(row * cells.length + column);
                if (lists[column] == null) {
                  cells[column] = Double.isNaN(number) ? null : number;
                } else if (number >= 0) {
                  cells[column] = lists[column][(int) number];
                }
              }
              return RowFactory.create(cells);
            })
        .iterator();
  }
}
