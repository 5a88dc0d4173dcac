package sparksvi.cli;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.IModelTransformer;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import sparksvi.BadInputException;
import sparksvi.internal.fitted.Fitted;
import sparksvi.internal.fs.Locations;
import sparksvi.internal.fs.OutputPath;
import sparksvi.internal.io.rows.MatrixRow;
import sparksvi.internal.report.Report;
import sparksvi.internal.score.ScorerSetup;
import sparksvi.io.ImageSize;
import sparksvi.io.InputMatrix;
import sparksvi.ml.SviModel;

/** {@code svi report}. */
@Command(
    name = "report",
    description = {
      "Shows a saved model as one HTML page, which needs no network.",
      "It has the ELBO's trace, the settings, and the factors as words to search or as pictures."
    },
    customSynopsis = "svi report --load=MODEL_DIR --output=FILE.html [--input=PATH] [OPTIONS]",
    modelTransformer = ReportCommand.OptionalInput.class)
final class ReportCommand implements Callable<Integer> {
  private static final String INPUT = "--input";

  @Spec private CommandSpec command;
  @Mixin private SavedModel saved;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "FILE.html",
      description = "Where to write the page.")
  private String output;

  @Mixin private InputOptions input;
  @Mixin private PictureOptions pictures;

  @Option(
      names = "--title",
      paramLabel = "TEXT",
      description = "The page's heading. Default: the name of the model's folder.")
  private @Nullable String title;

  @Option(names = "--all", description = FactorPrinter.ALL_HELP)
  private boolean all;

  @Option(names = "--inference-steps", paramLabel = "N", description = SavedModel.STEPS_HELP)
  private @Nullable Integer steps;

  @Option(names = "--overwrite", description = Outputs.OVERWRITE_HELP)
  private boolean overwrite;

  @Mixin private SparkOptions sparkOptions;

  @Override
  public Integer call() throws IOException {
    boolean hasInput = command.commandLine().getParseResult().hasMatchedOption(INPUT);
    if (!hasInput) {
      refuseInputFlags();
    }
    Configuration conf =
        hasInput
            ? Locations.settings(sparkOptions.session())
            : sparkOptions.hadoopSettings(saved.path(), output);
    Outputs outputs = new Outputs(conf, overwrite).sparing(saved.path());
    if (hasInput) {
      outputs.sparing(input.path());
    }
    OutputPath target = outputs.claimFile("--output", output);
    String html =
        hasInput
            ? withInput(saved.load(), sparkOptions.session())
            : report(saved.loadFitted(sparkOptions), Optional.empty()).html();
    outputs.writeText(target, out -> out.write(html));
    command.commandLine().getOut().println("Wrote " + output + ". Open it in a browser.");
    return ExitCode.OK;
  }

  private String withInput(SviModel<?> model, SparkSession spark) throws IOException {
    // The page shows the settings that were saved, not those for these rows.
    Fitted shown = model.fitted();
    try (InputMatrix matrix = input.read(SavedModel.prepare(model, input, spark, steps))) {
      command
          .commandLine()
          .getErr()
          .printf(Locale.ROOT, "Inferring %,d rows. --limit takes fewer.%n", matrix.rows());
      if (shown.schema().names().isEmpty()) {
        shown = shown.withVocabulary(matrix.columnNames().orElse(List.of()));
      }
      JavaRDD<MatrixRow> rows = SpreadRows.of(matrix);
      ScorerSetup inferring = model.scorerSetup(matrix.dataFrame(rows), InputMatrix.FEATURES);
      return report(shown, matrix.imageSize()).withRows(rows, matrix.rows(), inferring).html();
    }
  }

  private Report report(Fitted model, Optional<ImageSize> ofInput) {
    Report report =
        new Report(model, title == null ? Locations.parse(saved.path()).getName() : title);
    pictures.layout(model.schema(), ofInput).ifPresent(report::asPictures);
    return report.showingAll(all);
  }

  private void refuseInputFlags() {
    CommandSpec inputFlags = CommandSpec.forAnnotatedObject(new InputOptions());
    for (OptionSpec option : command.commandLine().getParseResult().matchedOptions()) {
      String flag = option.longestName();
      if (inputFlags.findOption(flag) != null || flag.equals("--inference-steps")) {
        throw new BadInputException(
            flag + " applies to the rows of --input. Add --input, or leave it out.");
      }
    }
  }

  /** Other commands require {@code --input}. */
  static final class OptionalInput implements IModelTransformer {
    @Override
    public CommandSpec transform(CommandSpec report) {
      OptionSpec required = report.findOption(INPUT);
      report.remove(required);
      return report.addOption(
          required.toBuilder()
              .required(false)
              .description(
                  "Optional rows to show: each factor's strongest and, for images, some beside"
                      + " their reconstructions. A file, a folder or a quoted glob.")
              .build());
    }
  }
}
