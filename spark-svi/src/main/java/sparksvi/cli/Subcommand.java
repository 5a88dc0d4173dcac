package sparksvi.cli;

import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;
import sparksvi.BadInputException;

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

  /** Throws if one of these flags is given, which do not apply to this kind of model. */
  final void refuse(String model, String... flags) {
    for (String flag : flags) {
      if (isGiven(flag)) {
        throw new BadInputException(flag + " does not apply to " + model + ". Leave it out.");
      }
    }
  }

  final boolean isGiven(String flag) {
    return command.commandLine().getParseResult().hasMatchedOption(flag);
  }
}
