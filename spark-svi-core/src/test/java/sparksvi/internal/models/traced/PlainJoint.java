package sparksvi.internal.models.traced;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import sparksvi.internal.graph.Graph;
import sparksvi.internal.graph.Node;
import sparksvi.internal.language.Analysis;
import sparksvi.internal.language.Arithmetic;
import sparksvi.internal.language.Catalog;
import sparksvi.internal.language.FieldSlots;
import sparksvi.internal.language.ModelGraph;
import sparksvi.internal.language.Step;

/** A model's whole log joint, one step, row and element at a time, in doubles. */
final class PlainJoint {
  /** Gives the element at a row and a column. A vector is one row. */
  private interface Elements {
    double at(int row, int column);
  }

  private final ModelGraph model;
  private final Analysis analysis;
  private final float[][] data;
  private final List<double[][]> values = new ArrayList<>();

  PlainJoint(ModelGraph model, float[][] data) {
    this.model = model;
    this.data = data;
    analysis =
        new Analysis(
            model, new FieldSlots(List.of(), model.fields(), List.of(data[0].length), List.of()));
    model.steps().forEach(step -> values.add(new double[0][]));
  }

  /** The variables are by name, and laid out as the engine's are. */
  double at(Map<String, double[]> variables) {
    double total = 0;
    for (int row = 0; row < data.length; row++) {
      for (int position = 0; position < values.size(); position++) {
        if (row == 0 || analysis.scope(position).isOfRows()) {
          values.set(position, fill(position, elements(position, row, variables)));
          total += logDensity(position);
        }
      }
    }
    return total;
  }

  private Elements elements(int position, int row, Map<String, double[]> variables) {
    Step step = model.step(position);
    return switch (step.operator()) {
      case FIELD -> (i, j) -> data[row][j];
      case CONSTANT -> (i, j) -> step.values().get(i * columns(position) + j);
      case SIZE -> (i, j) -> analysis.shape(step.arg(0)).get(0);
      case ARITHMETIC -> fold(step, (args, graph) -> Arithmetic.of(step).apply(args));
      case TRANSPOSE -> (i, j) -> get(step.arg(0), j, i);
      case SUM -> (i, j) -> sum(values.get(step.arg(0)));
      case MATMUL -> (i, j) -> product(step.arg(0), step.arg(1), i, j);
      case SAMPLE -> {
        double[] stored = variables.get(step.name());
        yield (i, j) ->
            stored[step.perRow() ? row * columns(position) + j : j * rows(position) + i];
      }
      case OBSERVE, DERIVE -> (i, j) -> get(step.arg(0), i, j);
      default -> (i, j) -> 0;
    };
  }

  private double logDensity(int position) {
    Step step = model.step(position);
    return switch (step.operator()) {
      case SAMPLE -> logDensity(position, model.step(step.arg(0)));
      case OBSERVE -> logDensity(position, model.step(step.arg(1)));
      case TERM -> sum(values.get(step.arg(0)));
      default -> 0;
    };
  }

  private double logDensity(int position, Step law) {
    Elements densities =
        (i, j) ->
            fold(
                    law,
                    (p, graph) ->
                        Catalog.of(law)
                            .law(p, graph)
                            .logDensityAt(graph.constant(get(position, i, j))))
                .at(i, j);
    return sum(fill(position, (i, j) -> isMissing(position, i, j) ? 0 : densities.at(i, j)));
  }

  /** A graph works out at once any formula that has only constants. */
  private Elements fold(Step step, BiFunction<List<Node>, Graph, Node> formula) {
    return (i, j) -> {
      Graph graph = new Graph();
      List<Node> args = step.args().stream().map(arg -> graph.constant(get(arg, i, j))).toList();
      return formula.apply(args, graph).constant();
    };
  }

  private double product(int left, int right, int i, int j) {
    boolean isByVector = analysis.shape(right).size() == 1;
    double total = 0;
    for (int k = 0; k < columns(left); k++) {
      double term =
          isByVector ? get(left, j, k) * get(right, 0, k) : get(left, i, k) * get(right, k, j);
      total += Double.isNaN(term) ? 0 : term;
    }
    return total;
  }

  private double[][] fill(int position, Elements elements) {
    double[][] out = new double[rows(position)][columns(position)];
    IntStream.range(0, out.length).forEach(i -> Arrays.setAll(out[i], j -> elements.at(i, j)));
    return out;
  }

  private boolean isMissing(int position, int i, int j) {
    return Double.isNaN(get(position, i, j));
  }

  /** An axis of length 1 stretches. */
  private double get(int position, int i, int j) {
    double[][] value = values.get(position);
    return value[i % value.length][j % value[0].length];
  }

  private int rows(int position) {
    List<Integer> shape = analysis.shape(position);
    return shape.size() == 2 ? shape.get(0) : 1;
  }

  private int columns(int position) {
    List<Integer> shape = analysis.shape(position);
    return shape.isEmpty() ? 1 : shape.get(shape.size() - 1);
  }

  private static double sum(double[][] value) {
    return Arrays.stream(value).flatMapToDouble(Arrays::stream).filter(x -> !Double.isNaN(x)).sum();
  }
}
