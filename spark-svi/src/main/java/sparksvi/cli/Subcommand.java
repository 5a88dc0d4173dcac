package sparksvi.cli;

import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** What every command has: Spark's flags, and the streams that {@link Main} gave it. */
abstract class Subcommand implements Callable<Integer> {
  @Spec CommandSpec command;
  @Mixin SparkOptions sparkOptions;

  /** Does the work. {@link Failures} gives a status to whatever it throws. */
  abstract void run() throws IOException;

  @Override
  public final Integer call() throws IOException {
    run();
    return ExitCode.OK;
  }

  final MaskedWriter out() {
    return (MaskedWriter) command.commandLine().getOut();
  }

  final MaskedWriter err() {
    return (MaskedWriter) command.commandLine().getErr();
  }

  final boolean isGiven(String flag) {
    return command.commandLine().getParseResult().hasMatchedOption(flag);
  }
}
