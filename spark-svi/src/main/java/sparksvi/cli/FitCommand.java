package sparksvi.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import sparksvi.cli.terminal.ProgressBar;
import sparksvi.internal.Messages;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.fitted.ModelKind;
import sparksvi.internal.format.SavedFiles;
import sparksvi.internal.fs.Locations;
import sparksvi.internal.fs.OutputPath;
import sparksvi.internal.io.rows.MatrixRow;
import sparksvi.internal.kernel.KernelWarmUp;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.settings.Setting;
import sparksvi.internal.settings.Settings;
import sparksvi.io.AllowedValues;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;
import sparksvi.ml.SviEstimator;
import sparksvi.ml.SviModel;
import sparksvi.ml.TracePoint;
import sparksvi.ml.TrainingSummary;

/** {@code svi fit}. */
@Command(
    name = "fit",
    description = "Fits a model to a matrix and saves it. The defaults need no tuning.",
    modelTransformer = ParamFlags.class)
final class FitCommand implements Callable<Integer> {

  private static final int TOPICS_SHOWN = 25;
  private static final int WORDS_SHOWN = 8;
  private static final int NAMES_SHOWN = 4;

  @Spec private CommandSpec command;

  @Option(
      names = "--model",
      required = true,
      paramLabel = "NAME",
      completionCandidates = ModelFlag.class,
      description = "${COMPLETION-CANDIDATES}.")
  private String modelName;

  @Mixin private InputOptions input;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "MODEL_DIR",
      description = "Where to save the model.")
  private String output;

  @Option(
      names = "--summary",
      paramLabel = "FILE",
      description = "Also write the ELBO's trace and the times as JSON.")
  private @Nullable String summary;

  @Option(names = "--export", paramLabel = "DIR", description = Export.HELP)
  private @Nullable String exportDir;

  @Option(names = "--overwrite", description = Outputs.OVERWRITE_HELP)
  private boolean overwrite;

  @Option(
      names = "--initial-model",
      paramLabel = "MODEL_DIR",
      description = "Go on from a saved model, with its settings unless flags change them.")
  private @Nullable String initialModel;

  @Mixin private SparkOptions sparkOptions;

  @Override
  public Integer call() throws IOException {
    ModelKind kind = ModelFlag.named(modelName);
    Settings given = ParamFlags.given(command, kind);
    KernelWarmUp.startInBackground();
    SparkSession spark = sparkOptions.session();
    Outputs outputs = new Outputs(Locations.settings(spark), overwrite).sparing(input.path());
    OutputPath modelPath = outputs.claimFolder("--output", output, ModelSaver.FILES);
    Export export = exportDir == null ? null : Export.claim(outputs, exportDir);
    OutputPath summaryPath = summary == null ? null : outputs.claimFile("--summary", summary);

    MatrixReader reader = input.reader(spark);
    SviModel<?> initial = initialModel == null ? null : SviModel.loadAny(initialModel);
    Settings settings =
        initial == null || initial.fitted().kind() != kind
            ? given
            : inherit(given, initial.fitted().settings());
    SviEstimator<?, ?> estimator = SviEstimator.of(kind, settings);
    int earlierSteps = initial == null ? 0 : startFrom(initial, kind, estimator, reader);
    // Settings that disagree are refused before the input is read.
    kind.requireUsable(settings);
    reader.allow(
        estimator.getHandleInvalid().equals("skip")
            ? AllowedValues.ANY
            : ModelFlag.allowedValues(kind));
    boolean savesState = estimator.getKeepTrainingState();
    estimator.setKeepTrainingState(savesState || export != null);
    estimator.setAllowMissing(input.allowsMissing());
    try (InputMatrix matrix = input.read(reader)) {
      introduce(matrix);
      DataShape data =
          new DataShape(matrix.rows(), matrix.columns(), matrix.nonZeros(), matrix.total(), 0);
      BlockModel planned = kind.models.make(settings, matrix.columnInfo(), data, PriorValues.NONE);
      outputs.requireRoom(modelPath, SavedFiles.leastBytes(planned, savesState ? data.rows() : 0));
      if (export != null) {
        outputs.requireRoom(export.folder(), SavedFiles.leastBytes(planned, data.rows()));
      }
      SviModel<?> model = fit(estimator, spark, matrix, earlierSteps);
      try {

        ModelSaver.save(savesState ? model : model.withoutTrainingState(), modelPath);
        // Should what follows fail, the user knows by now that the model is safe.
        report(model);
        if (summaryPath != null) {
          outputs.writeText(
              summaryPath, out -> out.append(describe(model).toPrettyString()).append('\n'));
        }
        if (export != null) {
          export.writeFit(model, matrix);
        }
      } finally {
        model.releaseTrainingState();
      }
    }
    return ExitCode.OK;
  }

  /** Shows what is about to be fitted, while there is time to stop. */
  private void introduce(InputMatrix matrix) {
    PrintWriter err = command.commandLine().getErr();
    err.printf(
        "Read %s x %s, with %s.%n",
        Messages.count(matrix.rows(), "row"),
        Messages.count(matrix.columns(), "column"),
        Messages.count(matrix.nonZeros(), "non-zero value"));
    if (matrix.hasRowNames()) {
      err.println(
          "  rows: " + firstNames(matrix.rdd().map(MatrixRow::nameOrEmpty).take(NAMES_SHOWN + 1)));
    }
    List<String> names = matrix.columnInfo().names();
    if (!names.isEmpty()) {
      err.println("  columns: " + firstNames(names));
    }
  }

  private static String firstNames(List<String> names) {
    return names.stream()
        .limit(NAMES_SHOWN)
        .map(Messages::quote)
        .collect(Collectors.joining(", ", "", names.size() > NAMES_SHOWN ? ", ..." : ""));
  }

  /** A fit that goes on keeps the settings that define it, unless flags change them. */
  private static Settings inherit(Settings given, Settings saved) {
    Map<String, Object> chosen = new HashMap<>(saved.chosen());
    chosen.keySet().removeIf(name -> given.line(name).effect() == Setting.Effect.USE);
    chosen.putAll(given.chosen());
    return given.withValues(given.defaults(), chosen);
  }

  /** Returns the steps that the saved model has taken. */
  private <M extends SviModel<M>> int startFrom(
      SviModel<?> saved, ModelKind kind, SviEstimator<?, M> estimator, MatrixReader reader) {
    M initial = ModelFlag.<M>requireOwn(kind, saved, String.valueOf(initialModel));
    estimator.setInitialModel(initial);
    reader.alignTo(initial);
    return initial.summary().totalIterations();
  }

  private SviModel<?> fit(
      SviEstimator<?, ?> estimator, SparkSession spark, InputMatrix matrix, int earlierSteps) {
    PrintWriter err = command.commandLine().getErr();
    int lastStep = (int) Math.min(Integer.MAX_VALUE, (long) earlierSteps + estimator.getMaxIter());
    try (ProgressBar bar =
        new ProgressBar(err, ProgressBar.onTerminal(), lastStep, estimator.getTol())) {
      estimator.setListener(bar);
      return estimator.fitRows(spark, matrix.rdd().map(MatrixRow::features), matrix.columnInfo());
    }
  }

  private void report(SviModel<?> model) {
    TrainingSummary fit = model.summary();
    PrintWriter out = command.commandLine().getOut();
    if (model.fitted().kind().hasFactors() && model.vocabulary().length > 0) {
      new FactorPrinter(model.fitted(), WORDS_SHOWN, false, out).printLayer(0, TOPICS_SHOWN);
      out.println();
    }

    String ending =
        switch (fit.stopReason()) {
          case CONVERGED -> "converged";
          case MAX_ITER -> model.fitted().isScheduled() ? "finished" : "stopped by --max-iter";
          case ELBO_FELL -> "ended by a fall";
          case DISCARDED_GRADIENTS -> "stalled with gradients discarded";
        };
    out.printf(
        Locale.ROOT,
        "Fitted %,d x %,d in %.1f s: ELBO %.6g, %s after %d steps. Saved to %s%n",
        fit.numRows(),
        model.numFeatures(),
        fit.fitSeconds(),
        fit.elbo(),
        ending,
        fit.totalIterations(),
        output);
  }

  private static ObjectNode describe(SviModel<?> model) {
    TrainingSummary fit = model.summary();
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.put("rows", fit.numRows());
    json.put("columns", model.numFeatures());
    json.put("iterations", fit.totalIterations());
    json.put("converged", fit.converged());
    json.put("stopReason", fit.stopReason().name());
    json.put("discardedGradients", fit.discardedGradients());
    json.put("inputChanged", fit.inputChanged());
    json.put("elbo", fit.elbo());
    json.put("kernels", fit.kernels());
    json.put("partitions", fit.numPartitions());
    json.put("batchFraction", fit.batchFraction());
    json.put("rowLatents", fit.rowLatents());
    json.put("fitSeconds", fit.fitSeconds());
    json.put("medianStepSeconds", fit.medianStepSeconds());
    ArrayNode trace = json.putArray("trace");
    for (TracePoint point : fit.trace()) {
      trace
          .addObject()
          .put("iteration", point.iteration())
          .put("seconds", point.seconds())
          .put("elbo", point.elbo());
    }
    return json;
  }
}
