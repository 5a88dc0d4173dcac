package sparksvi.internal.models.traced;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import sparksvi.internal.family.Support;
import sparksvi.internal.graph.Node;
import sparksvi.internal.language.Operator;
import sparksvi.internal.language.Shape;
import sparksvi.internal.language.Step;
import sparksvi.internal.models.traced.PoissonSum.RateFactors;

/**
 * Writes rates as one product of a row's factors and global weights. A row's exposure scales the
 * first, a column's scale the second, and an intercept is one more factor.
 */
final class LowRank {
  /**
   * Some of the factors: those of a product, or else a single one, times these steps' values.
   *
   * @param product its position, or -1
   * @param scales each is a row's number, or a global number or vector
   */
  private record FactorRun(int product, List<Integer> scales) {}

  private final Tape tape;
  private final int columns;

  LowRank(Tape tape, int columns) {
    this.tape = tape;
    this.columns = columns;
  }

  /** Returns the factors of these rates, if they have such a form and cannot be negative. */
  Optional<RateFactors> of(int rates) {
    List<FactorRun> runs = tape.outline.isNeverNegative(rates) ? runs(rates) : List.of();
    if (runs.isEmpty()) {
      return Optional.empty();
    } else if (runs.size() > 1 || !runs.get(0).scales.isEmpty()) {
      return Optional.of(joined(runs, rates));
    }
    List<Integer> args =
        tape.outline.step(rates).args().stream().map(tape.outline::source).toList();
    List<BlockTensor> factors = tape.factors(rates);
    BlockTensor z = factors.get(0);
    return Optional.of(
        args.stream().allMatch(this::isPositiveVariable) && tape.isOfRows(args.get(0))
            ? new RateFactors(z, factors.get(1), tape.linear(args.get(0)), tape.linear(args.get(1)))
            : new RateFactors(z, factors.get(1), z, null));
  }

  /** Returns none if the value is not of low rank. */
  private List<FactorRun> runs(int position) {
    Step step = tape.outline.step(position);
    if (isScale(position)) {
      return List.of(new FactorRun(-1, List.of(position)));
    } else if (step.operator() == Operator.MATMUL) {
      boolean fills = tape.analysis.shape(position).equals(List.of(columns));
      return fills ? List.of(new FactorRun(position, List.of())) : List.of();
    } else if (step.op().equals("add")) {
      List<FactorRun> first = runs(step.arg(0));
      List<FactorRun> second = runs(step.arg(1));
      return first.isEmpty() || second.isEmpty() ? List.of() : joinLists(first, second);
    } else if (step.op().equals("multiply") && step.args().stream().anyMatch(this::isScale)) {
      int scale = isScale(step.arg(0)) ? 0 : 1;
      return runs(step.arg(1 - scale)).stream()
          .map(run -> new FactorRun(run.product, joinLists(run.scales, List.of(step.arg(scale)))))
          .toList();
    }
    return List.of();
  }

  private RateFactors joined(List<FactorRun> runs, int rates) {
    int width = runs.stream().mapToInt(this::width).sum();
    boolean hasLatents = tape.wantsAdjoint(rates);
    BlockTensor z = tape.computed(new BlockTensor(width, true, hasLatents));
    BlockTensor weights =
        tape.computed(new BlockTensor(Math.multiplyExact(width, columns), false, tape.learns));
    int first = 0;
    for (FactorRun run : runs) {
      CellFormula ofRows = new CellFormula(List.of(width(run)), true);
      CellFormula ofColumns = new CellFormula(List.of(width(run), columns), false);
      List<BlockTensor> factors = run.product < 0 ? List.of() : tape.factors(run.product);
      tape.add(ofRows, scaled(run, factors, ofRows), new StridedView(z, first, width, 1));
      tape.add(
          ofColumns, scaled(run, factors, ofColumns), new StridedView(weights, first, 1, width));
      first += width(run);
    }
    return new RateFactors(z, weights, z, null);
  }

  private Node scaled(FactorRun run, List<BlockTensor> factors, CellFormula side) {
    Node value =
        factors.isEmpty()
            ? side.graph.constant(1)
            : side.leaf(StridedView.of(factors.get(side.isOfRows ? 0 : 1), side.shape));
    for (int scale : run.scales) {
      value = tape.isOfRows(scale) == side.isOfRows ? value.times(tape.node(scale, side)) : value;
    }
    return value;
  }

  private int width(FactorRun run) {
    return run.product < 0 ? 1 : tape.analysis.shape(tape.outline.step(run.product).arg(1)).get(0);
  }

  private boolean isScale(int position) {
    return !tape.isOfRows(position) || Shape.size(tape.analysis.shape(position)) == 1;
  }

  private boolean isPositiveVariable(int position) {
    return tape.outline.step(position).operator() == Operator.SAMPLE
        && tape.outline.support(position) == Support.POSITIVE;
  }

  private static <T> List<T> joinLists(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
