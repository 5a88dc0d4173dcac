package sparksvi.cli;

import java.io.PrintWriter;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import sparksvi.internal.Messages;
import sparksvi.internal.data.Domain;
import sparksvi.internal.fitted.Fitted;
import sparksvi.ml.Factor;

/**
 * Prints a model's factors, the largest first.
 *
 * @param parts how many of each factor's parts to show
 * @param all whether to show the factors that are switched off
 */
record FactorPrinter(Fitted model, int parts, boolean all, PrintWriter out) {
  static final String ALL_HELP = "Also show the factors that are switched off.";

  void printLayer(int layer, int maxFactors) {
    List<Factor> factors = largestFirst(layer);
    boolean isDirected = isDirected();
    out.println(
        layer == 0
            ? "topic  share  " + (isDirected ? "moves   " : "") + "strongest columns"
            : "group  share  strongest factors of layer " + (layer - 1) + " (distinctive columns)");
    for (Factor factor : factors.subList(0, Math.min(maxFactors, factors.size()))) {
      String text =
          (isDirected ? direction(factor) : "")
              + partNames(factor)
              + (layer == 0 ? "" : " (" + label(factor) + ")");
      out.printf(
          Locale.ROOT,
          "%5d %5.1f%%  %s%n",
          factor.index(),
          100 * factor.share(),
          Messages.onOneLine(text));
    }
    if (factors.size() > maxFactors) {
      out.printf("  ... and %d more, which 'svi topics' lists%n", factors.size() - maxFactors);
    }
  }

  void printTree() {
    List<List<Factor>> layers =
        IntStream.range(0, model.model().locals().size()).mapToObj(this::largestFirst).toList();
    layers.get(layers.size() - 1).forEach(root -> printBranch(root, layers));
  }

  private void printBranch(Factor factor, List<List<Factor>> layers) {
    int layer = factor.layer();
    String name = layer == 0 ? "topic " + factor.index() : "group " + layer + "." + factor.index();
    String text =
        layer > 0 ? label(factor) : (isDirected() ? direction(factor) : "") + partNames(factor);
    out.printf(
        Locale.ROOT,
        "%s%-10s %4.1f%%  %s%n",
        "  ".repeat(layers.size() - 1 - layer),
        name,
        100 * factor.share(),
        Messages.onOneLine(text));
    for (Factor child : layer == 0 ? List.<Factor>of() : layers.get(layer - 1)) {
      if (child.parent().getAsInt() == factor.index()) {
        printBranch(child, layers);
      }
    }
  }

  private List<Factor> largestFirst(int layer) {
    return Factor.listOf(model, layer, parts, all).stream()
        .sorted(Comparator.comparingDouble(Factor::share).reversed())
        .toList();
  }

  /** Factors of counts only ever raise their columns, which needs no saying. */
  private boolean isDirected() {
    return model.kind().domain == Domain.BINARY;
  }

  private static String direction(Factor factor) {
    return "%-8s".formatted(factor.direction().name().toLowerCase(Locale.ROOT));
  }

  private static String partNames(Factor factor) {
    return factor.parts().stream().map(Factor.Part::name).collect(Collectors.joining(" "));
  }

  private String label(Factor factor) {
    return factor.label().stream().limit(parts).collect(Collectors.joining(" "));
  }
}
