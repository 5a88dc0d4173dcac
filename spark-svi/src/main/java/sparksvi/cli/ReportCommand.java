package sparksvi.cli;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.IModelTransformer;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import sparksvi.BadInputException;
import sparksvi.internal.Notes;
import sparksvi.internal.data.Schema;
import sparksvi.internal.fitted.Fitted;
import sparksvi.internal.fs.Locations;
import sparksvi.internal.fs.OutputPath;
import sparksvi.internal.io.records.TypedTable;
import sparksvi.internal.io.rows.MatrixRow;
import sparksvi.internal.mixed.MixedEncoder.RowUse;
import sparksvi.internal.report.InputRows;
import sparksvi.internal.report.MixedReport;
import sparksvi.internal.report.PixelLayout;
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
      "It has the ELBO's trace, the settings, and the factors as words to search or as pictures.",
      "A mixed model's has the coefficients, the groups' effects and, with --input, a check of the predictions."
    },
    customSynopsis = "svi report --load=MODEL_DIR --output=FILE.html [--input=PATH] [OPTIONS]",
    modelTransformer = ReportCommand.OptionalInput.class)
final class ReportCommand extends Subcommand {
  private static final String INPUT = "--input";
  private static final Pattern SIZE = Pattern.compile("(\\d{1,9}) *[xX×,] *(\\d{1,9})");

  /** A smaller square number of columns is likely to be chance. */
  private static final int MIN_LIKELY_SIDE = 8;

  @Mixin private SavedModel saved;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "FILE.html",
      description = "Where to write the page.")
  private String output;

  @Mixin private InputOptions input;

  @Option(
      names = "--image-size",
      paramLabel = "HxW",
      description =
          "Show rows as pictures of this height and width, such as 28x28. Default: as the model"
              + " or --input has it, if from IDX or image files.")
  private @Nullable String imageSize;

  @Option(
      names = "--column-major",
      description =
          "Pixels are stored column by column, as from R or MATLAB. Use it if the pictures lie"
              + " on their side.")
  private boolean columnMajor;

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

  @Override
  void run() throws IOException {
    boolean hasInput = isGiven(INPUT);
    if (!hasInput) {
      refuseInputFlags();
    }
    Outputs outputs =
        hasInput
            ? new Outputs(
                Locations.settings(sparkOptions.session()), overwrite, saved.path(), input.path())
            : new Outputs(
                sparkOptions.hadoopSettings(saved.path(), output), overwrite, saved.path());
    OutputPath target = outputs.claimFile("--output", output);
    String html;
    if (saved.isMixed(sparkOptions)) {
      html = mixedPage(sparkOptions.session());
    } else if (hasInput) {
      html = withInput(saved.load(), sparkOptions.session());
    } else {
      html = page(saved.loadFitted(sparkOptions), null, null);
    }
    outputs.writeText(target, List.of(html).iterator());
    out().println("Wrote " + output + ". Open it in a browser.");
  }

  private String mixedPage(SparkSession spark) throws IOException {
    refuse(MixedFitting.MODEL, "--image-size", "--column-major", "--all", "--inference-steps");
    FormulaInput rows = new FormulaInput(input);
    MixedReport report = new MixedReport(saved.loadMixed(null), heading());
    if (!isGiven(INPUT)) {
      return report.html(null);
    }
    try (TypedTable table = rows.forModel(spark, report.model(), true)) {
      return FormulaInput.naming(
          table, report.model(), RowUse.SCORE, () -> report.html(table.dataFrame()));
    }
  }

  private String heading() {
    return title == null ? Locations.parse(saved.path()).getName() : title;
  }

  private String withInput(SviModel<?> model, SparkSession spark) throws IOException {
    // The page shows the settings that were saved, not those for these rows.
    Fitted shown = model.fitted();
    try (InputMatrix matrix = input.read(SavedModel.prepare(model, input, spark, steps))) {
      err().printf(Locale.ROOT, "Inferring %,d rows. --limit takes fewer.%n", matrix.rows());
      if (shown.schema().names().isEmpty()) {
        shown = shown.withVocabulary(matrix.columnNames().orElse(List.of()));
      }
      JavaRDD<MatrixRow> rows = SpreadRows.of(matrix);
      ScorerSetup inferring = model.scorerSetup(matrix.dataFrame(rows), InputMatrix.FEATURES);
      return page(
          shown, matrix.imageSize().orElse(null), new InputRows(rows, matrix.rows(), inferring));
    }
  }

  private String page(Fitted model, @Nullable ImageSize ofInput, @Nullable InputRows rows)
      throws IOException {
    return new Report(model, heading(), layout(model.schema(), ofInput), all).html(rows);
  }

  /** Takes the size from the flag, else from the model, else from the input. */
  private @Nullable PixelLayout layout(Schema columns, @Nullable ImageSize ofInput) {
    if (imageSize != null) {
      return parse(imageSize, columns.size());
    }
    if (columns.imageHeight() > 0) {
      return upright(columns.imageHeight(), columns.imageWidth());
    }
    if (ofInput != null) {
      return upright(ofInput.height(), ofInput.width());
    }
    if (columnMajor) {
      throw new BadInputException(
          "--column-major needs the pictures' size, which the model lacks. Add --image-size HxW.");
    }
    int side = (int) Math.sqrt(columns.size());
    if (columns.names().isEmpty() && side >= MIN_LIKELY_SIDE && side * side == columns.size()) {
      Notes.note("If the rows are pictures, --image-size " + side + "x" + side + " shows them.");
    }
    return null;
  }

  /** What a file calls its lines are the picture's columns, if it is column-major. */
  private PixelLayout upright(int lines, int length) {
    return columnMajor
        ? new PixelLayout(length, lines, true)
        : new PixelLayout(lines, length, false);
  }

  private PixelLayout parse(String text, int columns) {
    Matcher sides = SIZE.matcher(text);
    if (!sides.matches()) {
      throw new BadInputException(
          "--image-size cannot be '" + text + "'. Give the height and the width, as in 28x28.");
    }
    int height = Integer.parseInt(sides.group(1));
    int width = Integer.parseInt(sides.group(2));
    if ((long) height * width != columns) {
      throw new BadInputException(
          "--image-size %s has %d pixels, and the model has %d columns. Give a size with as many."
              .formatted(text, (long) height * width, columns));
    }
    return new PixelLayout(height, width, columnMajor);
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
                      + " their reconstructions. A mixed model is checked on them. A file, a folder or a quoted glob.")
              .build());
    }
  }
}
