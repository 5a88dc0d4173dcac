package sparksvi.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.fitted.ModelKind;
import sparksvi.internal.format.SavedFiles;
import sparksvi.internal.fs.LazySpark;
import sparksvi.internal.fs.OutputPath;
import sparksvi.internal.io.rows.MatrixRow;
import sparksvi.internal.kernel.KernelWarmUp;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.report.Report;
import sparksvi.internal.settings.Setting;
import sparksvi.internal.settings.Settings;
import sparksvi.io.AllowedValues;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;
import sparksvi.ml.SviEstimator;
import sparksvi.ml.SviModel;
import sparksvi.ml.TrainingSummary;

/** {@code svi fit}. */
@Command(
    name = "fit",
    description =
        "Fits a model to a matrix, or a formula to a table, and saves it. The defaults need no tuning.",
    modelTransformer = ParamFlags.class)
final class FitCommand extends Subcommand {
  private static final int TOPICS_SHOWN = 25;
  private static final int WORDS_SHOWN = 8;
  private static final int NAMES_SHOWN = 4;

  @Option(
      names = "--model",
      required = true,
      paramLabel = "NAME",
      completionCandidates = ModelChoices.class,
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
      description =
          "Also write JSON: the times, and the ELBO's trace or a mixed model's parameters.")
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

  @Override
  void run() throws IOException {
    if (modelName.equals(MixedFitting.NAME)) {
      refuse(MixedFitting.MODEL, "--initial-model");
      new MixedFitting(this, input, output, summary, exportDir, overwrite).run();
    } else {
      fitMatrix(kind());
    }
  }

  private void fitMatrix(ModelKind kind) throws IOException {
    Settings given = ParamFlags.given(command, kind.toString());
    KernelWarmUp.startInBackground();
    LazySpark spark = sparkOptions.spark();
    Outputs outputs = new Outputs(spark.hadoop().get(), overwrite, input.path());
    OutputPath modelPath = ModelSaving.claim(outputs, output);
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
            : SavedModel.allowedValues(kind));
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
        SviModel<?> weights = model.withoutTrainingState();
        ModelSaving.save((savesState ? model : weights).write(spark), weights, modelPath);
        // Should what follows fail, the user knows by now that the model is safe.
        report(model);
        if (summaryPath != null) {
          String json = Report.summary(model.fitted()).toPrettyString();
          outputs.writeText(summaryPath, List.of(json, "\n").iterator());
        }
        if (export != null) {
          export.writeFit(model, matrix);
        }
      } finally {
        model.releaseTrainingState();
      }
    }
  }

  private ModelKind kind() {
    for (ModelKind kind : ModelKind.builtIn()) {
      if (kind.toString().equals(modelName)) {
        return kind;
      }
    }
    throw new BadInputException(
        "There is no --model '%s'. Choose from %s."
            .formatted(modelName, ParamFlags.MODELS.keySet()));
  }

  /** Shows what is about to be fitted, while there is time to stop. */
  private void introduce(InputMatrix matrix) {
    PrintWriter err = err();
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
  @SuppressWarnings("unchecked") // A kind's estimator makes this very class.
  private <M extends SviModel<M>> int startFrom(
      SviModel<?> saved, ModelKind kind, SviEstimator<?, M> estimator, MatrixReader reader) {
    if (saved.fitted().kind() != kind) {
      throw new BadInputException(
          "%s holds a %s, which --model %s cannot go on from. Name its own kind."
              .formatted(initialModel, saved.getClass().getSimpleName(), kind));
    }
    estimator.setInitialModel((M) saved);
    reader.alignTo(saved);
    return saved.summary().totalIterations();
  }

  private SviModel<?> fit(
      SviEstimator<?, ?> estimator, LazySpark spark, InputMatrix matrix, int earlierSteps) {
    long lastStep = (long) earlierSteps + estimator.getMaxIter();
    try (ProgressBar bar =
        new ProgressBar(err().unmasked, ProgressBar.onTerminal(), lastStep, estimator.getTol())) {
      estimator.setListener(bar);
      return estimator.fitRows(spark, matrix.rdd().map(MatrixRow::features), matrix.columnInfo());
    }
  }

  private void report(SviModel<?> model) {
    TrainingSummary fit = model.summary();
    PrintWriter out = out();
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
          case DOUBTFUL -> "ended in doubt";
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

  /** Gives the help a phrase for each model. */
  static final class ModelChoices implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Stream.concat(
              ModelKind.builtIn().stream().map(kind -> kind + " for " + kind.domain.data),
              Stream.of(MixedFitting.NAME + " for a regression with groups"))
          .iterator();
    }
  }
}
