package sparksvi.cli;

import java.io.IOException;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import sparksvi.BadInputException;
import sparksvi.internal.fitted.Fitted;
import sparksvi.internal.fs.Locations;
import sparksvi.internal.fs.OutputPath;
import sparksvi.internal.io.records.TypedTable;
import sparksvi.internal.mixed.MixedEncoder.RowUse;
import sparksvi.internal.model.Output;
import sparksvi.internal.score.FrameColumns;
import sparksvi.io.InputMatrix;
import sparksvi.ml.FittedMixedModel;
import sparksvi.ml.SviModel;

/** {@code svi transform}. */
@Command(
    name = "transform",
    description =
        "Infers each row's latents under a saved model, and writes their posterior means. A mixed model predicts each row, with intervals.")
final class TransformCommand extends Subcommand {
  @Mixin private SavedModel saved;
  @Mixin private InputOptions input;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "PATH",
      description =
          "X.csv for one file with a line for each row, in order. Any other name for a Parquet folder.")
  private String output;

  @Option(names = "--std-dev", description = "Add the latents' posterior standard deviations.")
  private boolean stdDev;

  @Option(names = "--upper-latents", description = "Add the posterior means of the upper layers.")
  private boolean upperLatents;

  @Option(names = "--topic-distribution", description = "Add each topic's share of the row.")
  private boolean topicDistribution;

  @Option(names = "--upper-distribution", description = "Add each upper factor's share of the row.")
  private boolean upperDistribution;

  @Option(
      names = "--reconstruction",
      description = "Add each entry's prediction, which fills in missing ones.")
  private boolean reconstruction;

  @Option(names = "--elbo", description = "Add the row's ELBO, which is low for an anomaly.")
  private boolean elbo;

  @Option(names = "--inference-steps", paramLabel = "N", description = SavedModel.STEPS_HELP)
  private @Nullable Integer steps;

  @Option(names = "--coverage", paramLabel = "X", description = SavedModel.COVERAGE_HELP)
  private @Nullable Double coverage;

  @Option(names = "--export", paramLabel = "DIR", description = Export.HELP)
  private @Nullable String exportDir;

  @Option(names = "--overwrite", description = Outputs.OVERWRITE_HELP)
  private boolean overwrite;

  @Override
  void run() throws IOException {
    SparkSession spark = sparkOptions.session();
    Outputs outputs = new Outputs(Locations.settings(spark), overwrite, input.path(), saved.path());
    OutputPath target = outputs.claimTable("--output", output);
    if (saved.isMixed(sparkOptions)) {
      predict(spark, outputs, target);
    } else {
      refuse(SavedModel.OF_A_MATRIX, "--coverage");
      infer(spark, outputs, target);
    }
  }

  private void predict(SparkSession spark, Outputs outputs, OutputPath target) throws IOException {
    refuse(
        MixedFitting.MODEL,
        "--std-dev",
        "--upper-latents",
        "--topic-distribution",
        "--upper-distribution");
    refuse(MixedFitting.MODEL, "--reconstruction", "--elbo", "--inference-steps", "--export");
    FormulaInput rows = new FormulaInput(input, InputOptions.NAME_COLUMN);
    FittedMixedModel model = saved.loadMixed(coverage);
    try (TypedTable table = rows.forModel(spark, model, false)) {
      Dataset<Row> result = MixedTables.predictions(model, table, input.nameColumn());
      FormulaInput.naming(
          table,
          model,
          RowUse.PREDICT,
          () -> {
            if (Outputs.isCsv(output)) {
              outputs.writeText(target, MixedTables.lines(result));
            } else {
              target.write(draft -> result.write().parquet(draft.toString()));
            }
            return target;
          });
    }
  }

  private void infer(SparkSession spark, Outputs outputs, OutputPath target) throws IOException {
    Export export = exportDir == null ? null : Export.claim(outputs, exportDir);
    SviModel<?> model = saved.load();
    chooseColumns(model);
    Fitted posterior = model.fitted();
    try (InputMatrix matrix = input.read(SavedModel.prepare(model, input, spark, steps))) {
      Waves waves =
          Waves.of(
              spark.sparkContext(),
              Math.max(bytesPerLine(model), export == null ? 0 : Export.bytesPerRow(posterior)));
      Dataset<Row> rows = matrix.dataFrame(SpreadRows.of(matrix, waves.rowsEach()));
      if (export == null) {
        write(outputs, target, model.transform(rows).drop(InputMatrix.FEATURES), posterior, waves);
        return;
      }
      Dataset<Row> both =
          model
              .transformWith(rows, List.of(Export.posteriorColumn()))
              .drop(InputMatrix.FEATURES)
              .persist(StorageLevel.DISK_ONLY());
      try {
        write(outputs, target, both.drop(Export.POSTERIOR), posterior, waves);
        export.writeInferred(posterior, matrix, both, waves);
      } finally {
        both.unpersist();
      }
    }
  }

  private static long bytesPerLine(SviModel<?> model) {
    StructType input = new StructType().add(FrameColumns.vectorField(InputMatrix.FEATURES, -1));
    StructField[] added = ArrayUtils.remove(model.transformSchema(input).fields(), 0);
    return new CsvTable(new StructType(added), model.fitted()).bytesPerLine();
  }

  private void write(
      Outputs outputs, OutputPath target, Dataset<Row> result, Fitted model, Waves waves)
      throws IOException {
    if (Outputs.isCsv(output)) {
      outputs.writeText(
          target, new CsvTable(result.schema(), model).lines(result.javaRDD(), waves));
    } else {
      target.write(draft -> result.write().parquet(draft.toString()));
    }
  }

  /** The flags alone decide the columns, whichever the model was saved with. */
  private void chooseColumns(SviModel<?> model) {
    SavedModel.clearOutputs(model);
    add(model, true, Output.LATENT, "");
    add(model, stdDev, Output.LATENT_STD_DEV, "--std-dev");
    add(model, upperLatents, Output.UPPER_LATENTS, "--upper-latents");
    add(model, topicDistribution, Output.TOPIC_DISTRIBUTION, "--topic-distribution");
    add(model, upperDistribution, Output.UPPER_DISTRIBUTION, "--upper-distribution");
    add(model, reconstruction, Output.RECONSTRUCTION, "--reconstruction");
    add(model, elbo, Output.ELBO, "--elbo");
  }

  private void add(SviModel<?> model, boolean wanted, Output output, String flag) {
    if (wanted && !model.fitted().kind().has(output)) {
      throw new BadInputException(
          flag + " does not apply to the model in " + saved.path() + ". Leave it out.");
    }
    if (wanted) {
      model.set(output.setting(), output.label);
    }
  }
}
