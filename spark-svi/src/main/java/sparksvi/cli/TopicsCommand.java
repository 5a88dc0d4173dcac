package sparksvi.cli;

import java.io.PrintWriter;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import sparksvi.ml.Factor;
import sparksvi.ml.FactorModel;

/** {@code svi topics}. */
@Command(
    name = "topics",
    description =
        "Prints each factor's share of the data and its strongest columns, the largest factor first.")
final class TopicsCommand implements Runnable {
  @Spec private CommandSpec command;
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

  @Mixin private SparkOptions spark;

  @Override
  public void run() {
    spark.session();
    print(saved.loadFactors(), layer, top, Integer.MAX_VALUE, command.commandLine().getOut());
  }

  static void print(FactorModel<?> model, int layer, int parts, int maxFactors, PrintWriter out) {
    List<Factor> factors =
        model.factors(layer, parts).stream()
            .sorted(Comparator.comparingDouble(Factor::share).reversed())
            .toList();
    out.println(
        layer == 0
            ? "topic  share  strongest columns"
            : "group  share  strongest factors of layer " + (layer - 1));
    for (Factor factor : factors.subList(0, Math.min(maxFactors, factors.size()))) {
      String names =
          factor.parts().stream().map(Factor.Part::name).collect(Collectors.joining(" "));
      // A name is the user's text, and must not steer their terminal.
      out.printf(
          Locale.ROOT,
          "%5d %5.1f%%  %s%n",
          factor.index(),
          100 * factor.share(),
          names.replaceAll("\\p{Cc}", "?"));
    }
    if (factors.size() > maxFactors) {
      out.printf("  ... and %d more, which 'svi topics' lists%n", factors.size() - maxFactors);
    }
  }
}
