package sparksvi.internal.report;

import java.util.List;
import java.util.Objects;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import sparksvi.internal.io.rows.MatrixRow;
import sparksvi.internal.spark.RowCheck;
import sparksvi.ml.SviModel;

/** The user's rows, with a model that reads {@link #FEATURES} and has no output column set. */
record InputRows(JavaRDD<MatrixRow> rows, long count, SviModel<?> model) {
  static final String FEATURES = "features";

  private static final StructType SCHEMA =
      new StructType()
          .add("index", DataTypes.LongType)
          .add("name", DataTypes.StringType)
          .add(FEATURES, SQLDataTypes.VectorType());

  /** A row with one of the model's outputs. Its name is its number from 1, if it has no other. */
  record Inferred(long index, String name, Vector features, Vector output) {
    static Inferred of(Row row) {
      long index = row.getLong(0);
      String name = Objects.requireNonNullElse(row.getString(1), "");
      return new Inferred(
          index,
          name.isBlank() ? "Row " + (index + 1) : Json.shortened(name),
          (Vector) row.get(2),
          (Vector) row.get(3));
    }
  }

  /**
   * Infers evenly spaced rows, for {@link Inferred#of} to read.
   *
   * @param outputParam the Param that names a vector column of {@code transform}
   * @param most how many rows to take, if there are more
   */
  JavaRDD<Row> infer(String outputParam, long most) {
    return transform(outputParam, most).javaRDD();
  }

  /** The same rows, on the driver. */
  List<Row> collect(String outputParam, long most) {
    return transform(outputParam, most).collectAsList();
  }

  private Dataset<Row> transform(String outputParam, long most) {
    long all = count;
    JavaRDD<Row> chosen =
        rows.zipWithIndex()
            .filter(row -> all <= most || (row._2() * most) % all < most)
            .filter(row -> !RowCheck.isUnknown(row._1().features()))
            .map(row -> RowFactory.create(row._2(), row._1().name(), row._1().features()));
    SviModel<?> copy = model.copy(ParamMap.empty());
    copy.set(outputParam, "output");
    return copy.transform(SparkSession.active().createDataFrame(chosen, SCHEMA));
  }
}
