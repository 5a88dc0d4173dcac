package sparksvi.internal.store.format;

import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** The paths within a saved stage or a checkpoint, and the schemas of those that are Parquet. */
public final class SavedFiles {
  public static final String METADATA = "metadata/part-00000";
  public static final String PROGRESS = "fit.json";
  public static final String COLUMNS = "columns.json";
  public static final String VOCABULARY = "vocabulary.json";
  public static final String INITIAL_MODEL = "initialModel";

  public static final String WEIGHTS = "data/part-00000.parquet";

  /**
   * In Parquet's notation. There is a record for each group of each array of each global latent.
   */
  public static final String WEIGHTS_SCHEMA =
      "message weights { required binary latent (STRING); required binary array (STRING);"
          + " required int32 group; repeated float values; }";

  public static final String LOCALS = "locals";

  /** There is a record for each training row, whose {@code arrays} are [latent][array][factor]. */
  public static StructType localsSchema() {
    DataType arrays = DataTypes.FloatType;
    for (int depth = 0; depth < 3; depth++) {
      arrays = DataTypes.createArrayType(arrays, false);
    }
    return new StructType()
        .add("row", DataTypes.LongType)
        .add("blockHash", DataTypes.LongType)
        .add("steps", DataTypes.IntegerType)
        .add("arrays", arrays);
  }

  private SavedFiles() {}
}
