package sparksvi.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.commons.text.similarity.LevenshteinDistance;
import picocli.CommandLine;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ParameterException;
import sparksvi.BadInputException;
import sparksvi.internal.frontend.ScratchFolders;

/** Turns whatever ended a command into one message, and an exit status. */
final class Failures {
  /** What a shell reports of a program whose reader has left, as {@code head} does. */
  private static final int BROKEN_PIPE = 141;

  private Failures() {}

  static int report(Throwable failure, boolean isVerbose, PrintWriter err) {
    Optional<BadInputException> badInput = BadInputException.behind(failure);
    if (badInput.isPresent()) {
      err.println("svi: " + badInput.get().getMessage());
      return ExitCode.USAGE;
    }
    if (isVerbose) {
      failure.printStackTrace(err);
    }
    err.println("svi: " + explain(failure));
    return ExitCode.SOFTWARE;
  }

  static int reportUsage(ParameterException mistake) {
    CommandLine command = mistake.getCommandLine();
    // A mistyped flag also leaves a required one missing, and the typo is the better clue.
    List<String> unknown = command.getUnmatchedArguments();
    String message =
        unknown.isEmpty()
            ? BadInputException.behind(mistake)
                .map(Throwable::getMessage)
                .orElse(mistake.getMessage())
            : explainUnknown(unknown.get(0), command);
    command.getErr().println("svi: " + message);
    command.getErr().println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
    return ExitCode.USAGE;
  }

  /** Returns a command's status, unless it succeeded but its standard output was not written. */
  static int checkOutput(int status, PrintWriter out, PrintWriter err) {
    if (!out.checkError() || status != ExitCode.OK) {
      return status;
    }
    String reason = StandardOutput.failureOf(out);
    if (reason.equals("Broken pipe")) {
      return BROKEN_PIPE;
    }
    err.println(
        "svi: Standard output could not be written, and is cut short: "
            + reason
            + ". Make room there, or send it elsewhere.");
    return ExitCode.SOFTWARE;
  }

  private static String explain(Throwable failure) {
    Throwable root = ExceptionUtils.getRootCause(failure);
    if (root instanceof OutOfMemoryError) {
      return "Out of memory. Raise --driver-memory or, on a cluster, spark.executor.memory.";
    }
    if (ScratchFolders.areFull(root)) {
      return ScratchFolders.explain(
          SparkOptions.settingsInForce(), String.valueOf(root.getMessage()));
    }
    if (failure instanceof IOException && failure.getCause() != null) {
      return String.valueOf(failure.getMessage());
    }
    return root.toString().lines().findFirst().orElse("")
        + "\nPass --verbose for the stack trace and Spark's log.";
  }

  /** Returns the message for an argument that {@code command} does not know. */
  private static String explainUnknown(String argument, CommandLine command) {
    if (argument.startsWith("-")) {
      String flag = argument.replaceFirst("=.*", "");
      return "There is no option '%s'.%s"
          .formatted(flag, nearest(flag, command.getCommandSpec().optionsMap().keySet()));
    }
    if (command.getSubcommands().isEmpty()) {
      return "'%s' belongs to no option. Quote a glob, or a path with spaces.".formatted(argument);
    }
    return "There is no command '%s'.%s"
        .formatted(argument, nearest(argument, command.getSubcommands().keySet()));
  }

  /**
   * Finds what a mistyped flag or command meant. Picocli's own guess needs a flag's start right.
   */
  private static String nearest(String typed, Collection<String> known) {
    int tolerance = Math.max(2, typed.length() / 3);
    return known.stream()
        .filter(name -> distance(typed, name) <= tolerance)
        .min(Comparator.comparingInt(name -> distance(typed, name)))
        .map(name -> " Did you mean '" + name + "'?")
        .orElse("");
  }

  /** An abbreviation counts as one slip, however much it leaves out. */
  private static int distance(String typed, String name) {
    return typed.length() > 3 && name.startsWith(typed)
        ? 1
        : LevenshteinDistance.getDefaultInstance().apply(typed, name);
  }
}
