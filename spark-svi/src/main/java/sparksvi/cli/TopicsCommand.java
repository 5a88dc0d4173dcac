package sparksvi.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import sparksvi.BadInputException;

/** {@code svi topics}. */
@Command(
    name = "topics",
    description =
        "Prints each live factor's share of the data and its strongest columns, the largest factor first.")
final class TopicsCommand extends Subcommand {
  @Mixin private SavedModel saved;

  @Option(
      names = "--top",
      paramLabel = "N",
      description = "Columns to show for each factor. Default: 10.")
  private int top = 10;

  @Option(
      names = "--layer",
      paramLabel = "L",
      description = "A layer above 0 lists the factors below each of its own. Default: 0.")
  private int layer;

  @Option(
      names = "--tree",
      description = "Show every layer at once, each factor under its main parent.")
  private boolean tree;

  @Option(names = "--all", description = FactorPrinter.ALL_HELP)
  private boolean all;

  @Override
  void run() {
    if (tree && isGiven("--layer")) {
      throw new BadInputException("--tree shows every layer. Leave out --layer or --tree.");
    }
    saved.refuseMixed(sparkOptions);
    FactorPrinter printer =
        new FactorPrinter(saved.requireFactors(saved.loadFitted(sparkOptions)), top, all, out());
    if (tree) {
      printer.printTree();
    } else {
      printer.printLayer(layer, Integer.MAX_VALUE);
    }
  }
}
