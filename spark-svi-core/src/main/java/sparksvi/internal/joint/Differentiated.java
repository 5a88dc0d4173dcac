package sparksvi.internal.joint;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import sparksvi.internal.graph.Calculus;
import sparksvi.internal.graph.Graph;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Program;
import sparksvi.internal.joint.Pairs.InputPair;

/**
 * A formula with its first and second derivatives in some inputs, as a program. The first stage is
 * all that depends on the fields alone, which is then run once however many spots there are.
 *
 * @param isQuadratic whether it is at most quadratic in the inner inputs
 */
public record Differentiated(Program program, int inputs, Pairs pairs, boolean isQuadratic)
    implements Serializable {
  public static final int FIELD_STAGE = 0;
  private static final int VALUE_STAGE = 1;

  /** A caller may run this after any evaluation, so it must not use what a later stage makes. */
  public static final int EXTRA_STAGE = 2;

  private static final int SLOPE_STAGE = 3;
  private static final int INNER_STAGE = 4;
  private static final int OUTER_STAGE = 5;

  /**
   * @param ofFields the first results of the first stage
   * @param extras the results of the extra stage
   */
  public static Differentiated of(
      Node formula,
      List<Node> inputs,
      IntPredicate isInner,
      Predicate<Node> isLevel,
      List<Node> ofFields,
      List<Node> extras) {
    Calculus calculus = new Calculus(inputs);
    List<Node> slopes =
        IntStream.range(0, inputs.size()).mapToObj(a -> calculus.derivative(formula, a)).toList();
    List<InputPair> curved = new ArrayList<>();
    for (int a = 0; a < slopes.size(); a++) {
      BitSet used = calculus.inputsOf(slopes.get(a));
      for (int b = used.nextSetBit(0); b >= 0 && b <= a; b = used.nextSetBit(b + 1)) {
        curved.add(new InputPair(a, b));
      }
    }
    Pairs pairs = Pairs.of(curved, isInner);
    List<Node> curves =
        pairs.all().stream()
            .map(pair -> calculus.derivative(slopes.get(pair.first()), pair.second()))
            .toList();
    List<Node> inner = curves.subList(0, pairs.inner());
    List<Node> outer = curves.subList(pairs.inner(), curves.size());
    List<Node> results = Stream.of(List.of(formula), slopes, curves).flatMap(List::stream).toList();
    Set<Node> given = Set.copyOf(inputs);
    List<Node> first = new ArrayList<>(ofFields);
    Graph.parts(results, node -> node.isData() || given.contains(node)).stream()
        .filter(Node::isData)
        .forEach(first::add);
    Program program =
        new Program(
            inputs, isLevel, List.of(first, List.of(formula), extras, slopes, inner, outer));
    boolean isQuadratic =
        inner.stream().noneMatch(curve -> calculus.inputsOf(curve).stream().anyMatch(isInner));
    return new Differentiated(program, inputs.size(), pairs, isQuadratic);
  }

  /** The operations for a row's value and gradient. */
  int cost() {
    return program.cost(OUTER_STAGE) - program.cost(VALUE_STAGE);
  }

  /** Returns the density on columns whose first stage the caller runs. */
  public TileDensity on(Program.Columns columns) {
    TileDensity.TileValues values =
        new TileDensity.TileValues(
            columns.result(VALUE_STAGE, 0),
            results(columns, SLOPE_STAGE, inputs).toArray(double[][]::new),
            Stream.concat(
                    results(columns, INNER_STAGE, pairs.inner()),
                    results(columns, OUTER_STAGE, pairs.all().size() - pairs.inner()))
                .toArray(double[][]::new),
            new double[columns.capacity()]);
    return new TileDensity() {
      @Override
      public double[] input(int index) {
        return columns.input(index);
      }

      @Override
      public TileValues evaluate(Detail detail, int rows) {
        int last =
            detail == Detail.VALUE
                ? VALUE_STAGE
                : detail == Detail.SLOPES ? INNER_STAGE : OUTER_STAGE;
        for (int stage = VALUE_STAGE; stage <= last; stage++) {
          columns.run(stage, rows);
        }
        return values;
      }
    };
  }

  private static Stream<double[]> results(Program.Columns columns, int stage, int count) {
    return IntStream.range(0, count).mapToObj(index -> columns.result(stage, index));
  }
}
