package sparksvi.internal.bayes;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.data.FieldBlock;
import sparksvi.internal.data.FieldBlock.Fields;
import sparksvi.internal.graph.Program;
import sparksvi.internal.joint.Joint;
import sparksvi.internal.language.Quantity;

/** The draws of a fit's variables and derived values that are global or belong to groups. */
public final class SharedQuantities {
  private static final int GROUPS_IN_A_TASK = 256;

  private final BayesFit fit;
  private final List<Quantity> quantities;

  /**
   * What a quantity's elements are: for each group in turn, those of its shape, row by row.
   *
   * @param by the field of its groups, or empty for a global
   */
  public record Axes(String name, String by, List<String> labels, List<Integer> shape) {}

  public SharedQuantities(BayesFit fit) {
    this.fit = fit;
    quantities =
        fit.lowering().quantities().stream().filter(each -> each.table() != Joint.ROWS).toList();
  }

  /** In the order declared. */
  public List<Axes> axes() {
    return quantities.stream()
        .map(
            each ->
                each.table() == Joint.ONCE
                    ? new Axes(each.name(), "", List.of(), each.shape())
                    : new Axes(
                        each.name(),
                        fit.slots().groupings().get(each.table()),
                        labels(each),
                        each.shape()))
        .toList();
  }

  /** Returns each element's name and statistics, with a 90% interval, as the caller joins them. */
  public <T> List<T> summary(String name, BiFunction<String, DrawStatistics, T> join) {
    return map(named(name), (element, draws) -> join.apply(element, DrawStatistics.of(draws, 0.9)));
  }

  /** By element, and then by draw. */
  public double[][] draws(String name) {
    return map(named(name), (element, draws) -> draws).toArray(double[][]::new);
  }

  /** Returns the first quantity that has a draw that is not a number. */
  Optional<String> firstImproper() {
    return quantities.stream()
        .filter(
            each ->
                Arrays.stream(
                        new DrawColumns(fit, DrawColumns.compile(each.values()))
                            .draws(row(each, 0), each.values().size()))
                    .anyMatch(draws -> Arrays.stream(draws).allMatch(Double::isNaN)))
        .map(Quantity::name)
        .findFirst();
  }

  private Quantity named(String name) {
    return quantities.stream()
        .filter(each -> each.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "The model has nothing global or by group that is named %s. Choose among %s."
                        .formatted(
                            Messages.quote(name),
                            Messages.list(quantities.stream().map(Quantity::name).toList()))));
  }

  private <T> List<T> map(Quantity quantity, BiFunction<String, double[], T> function) {
    Program program = DrawColumns.compile(quantity.values());
    int size = quantity.values().size();
    List<String> labels = labels(quantity);
    int levels = Math.max(1, labels.size());
    return IntStream.range(0, (levels + GROUPS_IN_A_TASK - 1) / GROUPS_IN_A_TASK)
        .parallel()
        .boxed()
        .flatMap(
            task -> {
              DrawColumns columns = new DrawColumns(fit, program);
              return IntStream.range(
                      task * GROUPS_IN_A_TASK, Math.min(levels, (task + 1) * GROUPS_IN_A_TASK))
                  .boxed()
                  .flatMap(
                      level -> {
                        double[][] draws = columns.draws(row(quantity, level), size);
                        List<String> label = labels.isEmpty() ? labels : List.of(labels.get(level));
                        return IntStream.range(0, size)
                            .mapToObj(
                                k -> function.apply(quantity.elementName(label, k), draws[k]));
                      });
            })
        .toList();
  }

  private List<String> labels(Quantity quantity) {
    return quantity.table() == Joint.ONCE ? List.of() : fit.groups().get(quantity.table()).labels();
  }

  private LabelledRow row(Quantity quantity, int level) {
    Fields fields =
        quantity.table() == Joint.ONCE
            ? FieldBlock.ONE_ROW.row(0)
            : fit.groups().get(quantity.table()).rows().get(level);
    List<String> labels =
        IntStream.range(0, fields.levels().length)
            .mapToObj(
                grouping -> fit.groups().get(grouping).labels().get(fields.levels()[grouping]))
            .toList();
    return new LabelledRow(fields, labels, 0);
  }
}
