package sparksvi.internal.fields;

import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;

/** The rows that a model of the language is fitted to. */
public interface FieldSource {
  /** Returns every row, with these fields in this order. */
  JavaRDD<Row> select(List<String> fields);
}
