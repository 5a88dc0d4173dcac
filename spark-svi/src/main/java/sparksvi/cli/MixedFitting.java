package sparksvi.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.Json;
import sparksvi.internal.Messages;
import sparksvi.internal.frontend.PassOutlook;
import sparksvi.internal.fs.Locations;
import sparksvi.internal.fs.OutputPath;
import sparksvi.internal.io.records.CellType;
import sparksvi.internal.io.records.TypedTable;
import sparksvi.internal.mixed.MixedSettings;
import sparksvi.internal.settings.Settings;
import sparksvi.ml.FittedMixedModel;
import sparksvi.ml.MixedModel;

/** {@code svi fit --model mixed}. */
record MixedFitting(
    Subcommand command,
    InputOptions input,
    String output,
    @Nullable String summary,
    @Nullable String exportDir,
    boolean overwrite) {
  static final String NAME = "mixed";

  /** What a message calls it. */
  static final String MODEL = "a mixed model";

  void run() throws IOException {
    Settings given = ParamFlags.given(command.command, NAME);
    if (!given.isSet(MixedSettings.FORMULA)) {
      throw new BadInputException(
          "--model mixed needs a formula, as in --formula 'y ~ x + (1 | group)'.");
    }
    FormulaInput rows = new FormulaInput(input);
    SparkSession spark = command.sparkOptions.session();
    Outputs outputs = new Outputs(Locations.settings(spark), overwrite, input.path());
    OutputPath modelPath = ModelSaving.claim(outputs, output);
    Export export = exportDir == null ? null : Export.claim(outputs, exportDir);
    OutputPath summaryPath = summary == null ? null : outputs.claimFile("--summary", summary);

    MixedModel estimator = new MixedModel();
    given.chosen().forEach(estimator::set);
    FittedMixedModel model;
    double seconds;
    try (TypedTable table = rows.forFit(spark, estimator.getFormula(), estimator.getWeightCol())) {
      introduce(table);
      long started = System.nanoTime();
      model = fit(estimator, table);
      seconds = (System.nanoTime() - started) / 1e9;
    }
    ModelSaving.save(model.write(), model, modelPath);
    // Should what follows fail, the user knows by now that the model is safe.
    command.out().println(model.table().stripTrailing());
    command.out().printf(Locale.ROOT, "%nFitted in %.1f s. Saved to %s%n", seconds, output);
    if (summaryPath != null) {
      String json = summarize(model, seconds).toPrettyString();
      outputs.writeText(summaryPath, List.of(json, "\n").iterator());
    }
    if (export != null) {
      MixedTables.export(model, outputs, export.folder());
    }
  }

  /** Shows how the columns were taken, while there is time to stop. */
  private void introduce(TypedTable table) {
    command.err().printf("Read %s.%n", Messages.count(table.rows(), "row"));
    for (CellType type : CellType.values()) {
      List<String> names =
          IntStream.range(0, table.names().size())
              .filter(column -> table.types().get(column) == type)
              .mapToObj(table.names()::get)
              .toList();
      if (!names.isEmpty()) {
        command.err().printf("  %s: %s%n", type, Messages.list(names));
      }
    }
  }

  private FittedMixedModel fit(MixedModel estimator, TypedTable table) throws IOException {
    try (ProgressBar bar =
        new ProgressBar(command.err().unmasked, ProgressBar.onTerminal(), new PassOutlook())) {
      return table.naming(() -> estimator.setListener(bar).fit(table.dataFrame()));
    }
  }

  private static ObjectNode summarize(FittedMixedModel model, double seconds) {
    ObjectNode json = Json.MAPPER.createObjectNode();
    json.put("formula", model.getFormula()).put("family", model.getFamily());
    json.put("rows", model.numRows()).put("droppedRows", model.numDroppedRows());
    json.set("groups", Json.MAPPER.valueToTree(model.numGroups()));
    json.put("fitSeconds", seconds).put("passes", model.diagnostics().passes());
    json.put("converged", model.diagnostics().converged());
    json.set("warnings", Json.MAPPER.valueToTree(model.diagnostics().warnings()));
    json.set("priors", Json.MAPPER.valueToTree(model.priorsUsed()));
    json.set("parameters", Json.MAPPER.valueToTree(model.summary()));
    return json;
  }
}
