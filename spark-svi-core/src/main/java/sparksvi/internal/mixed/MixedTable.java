package sparksvi.internal.mixed;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import sparksvi.internal.Messages;
import sparksvi.internal.bayes.DrawStatistics;
import sparksvi.internal.formula.RegressionFormula;
import sparksvi.internal.mixed.MixedLegend.NamedParameter;
import sparksvi.internal.posterior.Diagnosis;

/** Prints a fit in the order of lme4's summary. */
public final class MixedTable {
  private static final List<String> HEADS = List.of("Estimate", "Std. Error", "5%", "95%", "Prior");

  /** A longer name does not widen the other lines. */
  private static final int WIDEST_NAME = 48;

  private MixedTable() {}

  public static String of(MixedFit fit) {
    List<NamedParameter> parameters = fit.legend().parameters();
    List<DrawStatistics> statistics = fit.statistics();
    List<List<String>> rows =
        IntStream.range(0, parameters.size())
            .mapToObj(k -> cells(parameters.get(k), statistics.get(k)))
            .toList();
    int fixed = fit.plan().fixed().size();
    List<String> lines = heading(fit);
    String spread = fit.plan().slopes().isEmpty() ? "Residuals:" : "Group effects:";
    lines.addAll(section(spread, rows.subList(fixed, rows.size()), rows));
    lines.addAll(section("Fixed effects:", rows.subList(0, fixed), rows));
    lines.add("");
    if (!fit.plan().droppedColumns().isEmpty()) {
      lines.add("Dropped as collinear: " + Messages.list(fit.plan().droppedColumns()) + ".");
    }
    lines.add("Estimate and Std. Error are the posterior's mean and standard deviation.");
    if (parameters.stream().anyMatch(each -> each.prior().endsWith(MixedSpec.AT_THE_MEANS))) {
      lines.add("A prior at the means is for the intercept where each column is at its mean.");
    }
    Diagnosis diagnosis = fit.diagnosis();
    lines.add(
        diagnosis.doubts().isEmpty()
            ? "Converged: the posterior passed its checks."
            : "Not converged: do not rely on this fit.");
    diagnosis.doubts().forEach(doubt -> lines.add("  " + doubt.message()));
    return lines.stream().map(Messages::onOneLine).collect(Collectors.joining("\n", "", "\n"));
  }

  private static List<String> heading(MixedFit fit) {
    MixedPlan plan = fit.plan();
    RegressionFormula formula = plan.request().parse();
    List<String> lines = new ArrayList<>();
    lines.add("Formula: " + formula);
    List<String> levels =
        plan.coding().levels().getOrDefault(formula.response().orElseThrow().toString(), List.of());
    lines.add(
        " Family: %s (%s link)".formatted(plan.family().label(), plan.family().link)
            + (levels.size() == 2 ? ", where a success is " + Messages.quote(levels.get(1)) : ""));
    if (plan.request().hasWeights()) {
      lines.add("Weights: " + plan.request().weightCol());
    }
    lines.add(
        "   Rows: "
            + grouped(plan.rows())
            + (plan.droppedRows() == 0
                ? ""
                : "; " + grouped(plan.droppedRows()) + " dropped for a missing value")
            + (plan.weightlessRows() == 0
                ? ""
                : "; " + grouped(plan.weightlessRows()) + " more have a weight of 0"));
    if (!plan.slopes().isEmpty()) {
      lines.add(
          fit.groupCounts().entrySet().stream()
              .map(each -> each.getKey() + ", " + grouped(each.getValue()))
              .collect(Collectors.joining("; ", " Groups: ", "")));
    }
    return lines;
  }

  /** All the rows decide the widths, so that the sections line up. */
  private static List<String> section(
      String title, List<List<String>> rows, List<List<String>> all) {
    if (rows.isEmpty()) {
      return List.of();
    }
    List<String> head = new ArrayList<>(HEADS);
    head.add(0, title);
    StringBuilder format = new StringBuilder();
    for (int column = 0; column < HEADS.size(); column++) {
      int own = column;
      int width = all.stream().mapToInt(row -> row.get(own).length()).max().orElse(0);
      format.append(
          column == 0
              ? "%-" + Math.max("Group effects:".length(), Math.min(WIDEST_NAME, width)) + "s"
              : "  %" + Math.max(head.get(column).length(), width) + "s");
    }
    List<String> lines = new ArrayList<>(List.of(""));
    lines.add((format + "  %s").formatted(head.toArray()));
    rows.forEach(row -> lines.add((format + "  %s").formatted(row.toArray())));
    return lines;
  }

  private static List<String> cells(NamedParameter parameter, DrawStatistics of) {
    return List.of(
        " " + parameter.name(),
        number(of.mean(), of.sd()),
        number(of.sd(), of.sd()),
        number(of.lower(), of.sd()),
        number(of.upper(), of.sd()),
        parameter.prior());
  }

  /** To the third digit of its deviation. */
  private static String number(double value, double deviation) {
    int decimals = 2 - magnitude(deviation);
    return decimals <= 8 && Math.abs(value) < 1e10
        ? String.format(Locale.ROOT, "%." + Math.max(0, decimals) + "f", value)
        : String.format(
            Locale.ROOT,
            "%." + Math.max(1, Math.min(15, decimals + magnitude(value))) + "e",
            value);
  }

  private static int magnitude(double value) {
    return value == 0 || !Double.isFinite(value)
        ? 0
        : (int) Math.floor(Math.log10(Math.abs(value)));
  }

  private static String grouped(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }
}
