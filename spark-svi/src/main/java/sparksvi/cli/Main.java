package sparksvi.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import sparksvi.BadInputException;
import sparksvi.internal.fs.UnplacedException;
import sparksvi.internal.spark.SparkVersion;

/** The {@code svi} command: it hands over to a subcommand, and turns failures into statuses. */
@Command(
    name = "svi",
    description = "Fits Bayesian latent-factor models to count and binary matrices on Spark.",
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
    PrintWriter out = new PrintWriter(new OutputStreamWriter(System.out, UTF_8), true);
    PrintWriter err = new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true);
    int status;
    boolean hasReported = false;
    try {
      status = run(args, out, err);
      hasReported = true;
    } finally {
      SparkOptions.stopSession(hasReported && !List.of(args).contains("--verbose"));
    }
    // In cluster deploy mode, YARN takes even System.exit(0) for a failure.
    if (status != ExitCode.OK) {
      System.exit(status);
    }
  }

  /** Runs a command on the current Spark session, if there is one, and returns its exit status. */
  public static int run(String[] args, PrintWriter out, PrintWriter err) {
    try {
      // Even listing the flags makes Params.
      SparkVersion.requireServed();
    } catch (BadInputException e) {
      err.println("svi: " + e.getMessage());
      err.flush();
      return ExitCode.USAGE;
    }
    CommandLine commandLine =
        new CommandLine(new Main())
            .setOut(out)
            .setErr(err)
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setParameterExceptionHandler((mistake, arguments) -> reportUsage(mistake))
            .setExecutionExceptionHandler(Main::reportFailure);
    try {
      if (args.length == 0) {
        commandLine.usage(err);
        return ExitCode.USAGE;
      }
      return commandLine.execute(args);
    } catch (OutOfMemoryError e) {
      return reportOutOfMemory(err);
    } finally {
      out.flush();
      err.flush();
    }
  }

  private static int reportUsage(ParameterException mistake) {
    CommandLine command = mistake.getCommandLine();
    // A mistyped flag also leaves a required one missing, and the typo is the better clue.
    List<String> unknown = command.getUnmatchedArguments();
    String message =
        unknown.isEmpty()
            ? BadInputException.behind(mistake)
                .map(Throwable::getMessage)
                .orElse(mistake.getMessage())
            : Suggestions.forUnknown(unknown.get(0), command);
    command.getErr().println("svi: " + message);
    command.getErr().println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
    return ExitCode.USAGE;
  }

  private static int reportFailure(Exception failure, CommandLine command, ParseResult parsed) {
    PrintWriter err = command.getErr();
    Optional<BadInputException> badInput = BadInputException.behind(failure);
    if (badInput.isPresent()) {
      err.println("svi: " + badInput.get().getMessage());
      return ExitCode.USAGE;
    }
    if (parsed.hasSubcommand() && parsed.subcommand().hasMatchedOption("--verbose")) {
      failure.printStackTrace(err);
      return ExitCode.SOFTWARE;
    }
    if (failure instanceof UnplacedException || failure instanceof ModelSaver.SaveException) {
      err.println("svi: " + failure.getMessage());
      return ExitCode.SOFTWARE;
    }
    Throwable root = failure;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    if (root instanceof OutOfMemoryError) {
      return reportOutOfMemory(err);
    }
    err.println("svi: " + root.toString().lines().findFirst().orElse(""));
    err.println("Pass --verbose for the stack trace and Spark's log.");
    return ExitCode.SOFTWARE;
  }

  private static int reportOutOfMemory(PrintWriter err) {
    err.println(
        "svi: Out of memory. Raise --driver-memory or, on a cluster, spark.executor.memory.");
    return ExitCode.SOFTWARE;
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
