package sparksvi.internal.store;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import sparksvi.internal.data.ColumnInfo;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.Tokenization;
import sparksvi.internal.engine.FitProgress;
import sparksvi.internal.fs.Locations;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.store.format.SavedColumns;
import sparksvi.internal.store.format.SavedFiles;

/** A saved model's {@link ModelContents}: its fit, and the data's columns. */
public final class ModelStore {
  private ModelStore() {}

  public static void write(
      SparkSession spark, Path folder, List<LatentMatrix> globals, ModelContents contents)
      throws IOException {
    FitStore.write(spark, folder, globals, contents.state());
    ColumnInfo columns = contents.columns();
    Storage.writeJson(
        new Path(folder, SavedFiles.COLUMNS),
        Locations.settings(spark),
        new SavedColumns(
            columns.size(),
            columns.names(),
            columns.imageHeight(),
            columns.imageWidth(),
            columns.tokenization().tokens(),
            columns.tokenization().language(),
            columns.formerNames(),
            columns.idsFromZero()));
  }

  /** Reads the weights of the model that {@code model} makes for the data that was fitted. */
  public static ModelContents read(
      SparkSession spark, Path folder, BiFunction<DataShape, ColumnInfo, BlockModel> model)
      throws IOException {
    Configuration conf = Locations.settings(spark);
    FitProgress progress = ProgressFile.read(folder, conf);
    SavedColumns columns =
        Storage.JSON.treeToValue(
            Storage.readJson(new Path(folder, SavedFiles.COLUMNS), conf), SavedColumns.class);
    List<String> formerNames = Objects.requireNonNullElse(columns.formerNames(), List.of());
    if (columns.size() != progress.data().columns()
        || !List.of(0, columns.size())
            .containsAll(List.of(columns.names().size(), formerNames.size()))) {
      throw new IOException(SavedFiles.COLUMNS + " does not match the weights");
    }
    ColumnInfo info =
        new ColumnInfo(
            columns.size(),
            columns.names(),
            columns.imageHeight(),
            columns.imageWidth(),
            tokenization(columns),
            formerNames,
            columns.idsFromZero());
    List<LatentMatrix> globals = model.apply(progress.data(), info).globals();
    return new ModelContents(FitStore.read(spark, folder, globals, progress), info);
  }

  private static Tokenization tokenization(SavedColumns columns) {
    String tokens = columns.tokens();
    String language = columns.language();
    return tokens == null || language == null
        ? Tokenization.FIRST_RELEASE
        : new Tokenization(tokens, language);
  }
}
