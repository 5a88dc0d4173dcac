package sparksvi.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.Optional;
import org.apache.commons.lang3.exception.ExceptionUtils;
import picocli.CommandLine.ExitCode;
import sparksvi.BadInputException;
import sparksvi.cli.terminal.StandardOutput;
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

  /** Returns a command's status, unless it succeeded but its standard output was not written. */
  static int checkOutput(int status, PrintWriter out, PrintWriter err) {
    Optional<String> reason = StandardOutput.failureOf(out);
    if (reason.isEmpty() || status != ExitCode.OK) {
      return status;
    }
    if (reason.get().equals("Broken pipe")) {
      return BROKEN_PIPE;
    }
    err.println(
        "svi: Standard output could not be written, and is cut short: "
            + reason.get()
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
}
