package sparksvi.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import org.apache.hadoop.fs.FSError;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Help;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ScopeType;
import sparksvi.BadInputException;
import sparksvi.internal.Notes;

/** The {@code svi} command: it hands over to a subcommand, and turns failures into statuses. */
@Command(
    name = "svi",
    description = "Fits Bayesian factor models to matrices, and mixed models to tables, on Spark.",
    subcommands = {
      FitCommand.class,
      TransformCommand.class,
      RecommendCommand.class,
      EvaluateCommand.class,
      TopicsCommand.class,
      ReportCommand.class,
      InspectCommand.class
    },
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    abbreviateSynopsis = true,
    sortOptions = false,
    usageHelpWidth = 100,
    footer = "%nExit status: 0 on success, 2 for bad input or usage, 1 for anything else.")
public final class Main {
  private Main() {}

  /** Runs a command and stops Spark. */
  public static void main(String[] args) {
    PrintWriter err = new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true);
    Interruption interruption = new Interruption(err);
    int status;
    boolean hasReported = false;
    try {
      status = interruption.end(run(args, new StandardOutput(), err));
      hasReported = true;
    } finally {
      SparkOptions.stopSpark(hasReported && !List.of(args).contains("--verbose"));
    }
    // In cluster deploy mode, YARN takes even System.exit(0) for a failure.
    if (status != ExitCode.OK) {
      System.exit(status);
    }
  }

  /** Runs a command on the current Spark session, if there is one, and returns its exit status. */
  public static int run(String[] args, PrintWriter out, PrintWriter err) {
    PrintWriter maskedErr = new MaskedWriter(err);
    Notes.Diversion notes =
        Notes.divertTo(
            (gravity, text) ->
                maskedErr.println(gravity.name().toLowerCase(Locale.ROOT) + ": " + text));
    boolean isVerbose = List.of(args).contains("--verbose");
    try (notes) {
      return Failures.checkOutput(
          execute(args, new MaskedWriter(out), maskedErr, isVerbose), out, maskedErr);
    } catch (BadInputException | OutOfMemoryError | FSError failure) {
      return Failures.report(failure, isVerbose, maskedErr);
    } finally {
      out.flush();
      err.flush();
    }
  }

  private static int execute(String[] args, PrintWriter out, PrintWriter err, boolean isVerbose) {
    CommandLine commandLine =
        new CommandLine(new Main())
            .setOut(out)
            .setErr(err)
            .setColorScheme(Help.defaultColorScheme(Help.Ansi.OFF))
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setParameterExceptionHandler((mistake, arguments) -> Failures.reportUsage(mistake))
            .setExecutionExceptionHandler(
                (failure, command, parsed) -> Failures.report(failure, isVerbose, err));
    if (args.length == 0) {
      commandLine.usage(err);
      return ExitCode.USAGE;
    }
    return commandLine.execute(args);
  }

  /** Reads the version from the jar's manifest. */
  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"spark-svi " + (version == null ? "(not from a jar)" : version)};
    }
  }
}
