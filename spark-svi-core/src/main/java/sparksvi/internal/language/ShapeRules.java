package sparksvi.internal.language;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;

/** Finds one step's shape from those of its arguments. */
final class ShapeRules {
  /** An index that is a field costs an operation for each place that it could pick. */
  private static final int MAX_CHOICES = 100;

  private final Analysis known;
  private final Step step;

  ShapeRules(Analysis known, Step step) {
    this.known = known;
    this.step = step;
  }

  List<Integer> shape() {
    List<Integer> shape = byOperator();
    require(shape.size() <= 2, "The language has numbers, vectors and matrices, and no more axes.");
    require(
        Shape.size(shape) <= Integer.MAX_VALUE,
        "It would have %s. Make it smaller."
            .formatted(Messages.count(Shape.size(shape), "element")));
    return shape;
  }

  private List<Integer> byOperator() {
    return switch (step.operator()) {
      case FIELD -> field();
      case CONSTANT -> step.shape();
      case SIZE -> Shape.last(array(0), 0);
      case ARITHMETIC, SCALAR_LAW -> broadcast();
      case MATMUL -> product();
      case TRANSPOSE -> arg(0).size() < 2 ? arg(0) : List.of(arg(0).get(1), arg(0).get(0));
      case SUM, TERM -> Shape.SCALAR;
      case INDEX -> index();
      case SLICE -> slice();
      case STACK -> Shape.join(List.of(step.args().size()), broadcast());
      case CONCAT -> concat();
      case SOFTMAX, CUMULATIVE_SUM, DIRICHLET -> array(0);
      case LOG_SUM_EXP, CATEGORICAL -> Shape.withoutLast(array(0), 1);
      case DIAGONAL -> List.of(vector(0), vector(0));
      case LKJ -> correlation();
      case MULTIVARIATE_NORMAL -> multivariateNormal();
      case MIXTURE -> mixture();
      case CENSORED, TRUNCATED -> ofNumbers(broadcast());
      case ORDERED -> ofNumbers(arg(0));
      case SAMPLE -> variable();
      case OBSERVE -> observed();
      case DERIVE -> arg(0);
    };
  }

  private List<Integer> observed() {
    require(
        step.args().size() < 3
            || (arg(2).isEmpty() && known.scope(step.arg(2)).variables().isEmpty()),
        "A weight must be one number of the data. For any other, use term.");
    return drawn(arg(0), 1);
  }

  private List<Integer> field() {
    int slot = known.slots().vectors().indexOf(step.name());
    return slot < 0 ? Shape.SCALAR : List.of(known.slots().widths().get(slot));
  }

  private List<Integer> broadcast() {
    List<Integer> shape = Shape.SCALAR;
    for (int index = 0; index < step.args().size(); index++) {
      shape =
          Shape.broadcast(shape, arg(index))
              .orElseThrow(() -> refusal("Give them the same size, or make one of them a number."));
    }
    return shape;
  }

  private List<Integer> product() {
    List<Integer> left = array(0);
    List<Integer> right = array(1);
    require(
        left.get(left.size() - 1).equals(right.get(0)),
        "The first's last axis must be as long as the second's first.");
    return Shape.join(Shape.withoutLast(left, 1), Shape.withoutFirst(right));
  }

  private List<Integer> index() {
    int length = array(0).get(0);
    Scope scope = known.scope(step.arg(1));
    require(scope.variables().isEmpty(), "An index cannot be a variable. Use a Mixture.");
    require(
        scope.fields().isEmpty() || length <= MAX_CHOICES,
        "A field can pick among at most 100 elements. Declare the variable by that field instead.");
    for (double index : known.graph().step(step.arg(1)).values()) {
      require(
          index == Math.rint(index) && index >= -length && index < length,
          "It has no element %s. Count from 0.".formatted(Messages.number(index)));
    }
    return Shape.join(arg(1), Shape.withoutFirst(arg(0)));
  }

  private List<Integer> slice() {
    int length = array(0).get(0);
    int count = end(constant(2), length) - end(constant(1), length);
    require(
        count > 0,
        "The slice from %s to %s is empty. Let it end after it starts."
            .formatted(Messages.number(constant(1)), Messages.number(constant(2))));
    return Shape.join(List.of(count), Shape.withoutFirst(arg(0)));
  }

  /** A negative end of a slice counts back from the last element. */
  static int end(double given, int length) {
    return (int) Math.max(0, Math.min(length, given < 0 ? given + length : given));
  }

  private List<Integer> concat() {
    int length = 0;
    for (int index = 0; index < step.args().size(); index++) {
      length += arg(index).isEmpty() ? 1 : vector(index);
    }
    return List.of(length);
  }

  private List<Integer> correlation() {
    require(arg(1).isEmpty(), "The concentration must be one number.");
    return List.of(length(0), length(0));
  }

  private List<Integer> multivariateNormal() {
    List<Integer> matrix = arg(step.args().size() - 1);
    require(matrix.size() == 2 && matrix.get(0).equals(matrix.get(1)), "The last must be square.");
    List<Integer> event = List.of(matrix.get(0));
    for (int index = 0; index < step.args().size() - 1; index++) {
      require(Shape.stretches(arg(index), event), "The vectors must be as long as the matrix.");
    }
    return event;
  }

  private List<Integer> mixture() {
    int count = vector(0);
    String remedy = "Give a weight for each component, and the components one shape.";
    if (step.args().size() == 2) {
      List<Integer> batch = Shape.withoutLast(arg(1), known.eventAxes(step.arg(1)));
      require(!batch.isEmpty() && batch.get(0) == count, remedy);
      return Shape.withoutFirst(arg(1));
    }
    require(step.args().size() == count + 1, remedy);
    List<Integer> shape = Shape.SCALAR;
    for (int index = 1; index <= count; index++) {
      shape = Shape.broadcast(shape, arg(index)).orElseThrow(() -> refusal(remedy));
    }
    for (int index = 1; index <= count; index++) {
      require(isDrawnBy(shape, index), remedy);
    }
    return shape;
  }

  private List<Integer> ofNumbers(List<Integer> shape) {
    Operator inner = known.graph().step(step.arg(0)).operator();
    require(
        inner == Operator.SCALAR_LAW || inner == Operator.TRUNCATED,
        "It needs a plain distribution of numbers, such as Normal. Apply it to each component.");
    return shape;
  }

  private List<Integer> variable() {
    List<Integer> given = IntStream.range(1, step.args().size()).mapToObj(this::length).toList();
    List<Integer> shape = drawn(given.isEmpty() ? arg(0) : given, 0);
    boolean isOrdered = known.graph().step(step.arg(0)).operator() == Operator.ORDERED;
    require(!isOrdered || shape.size() == 1, "An ordered variable is a vector. Give it a shape.");
    return shape;
  }

  private List<Integer> drawn(List<Integer> shape, int distribution) {
    require(
        isDrawnBy(shape, distribution),
        "The value is %s. Give the distribution's parameters that shape, or make them numbers."
            .formatted(Shape.describe(shape)));
    return shape;
  }

  /** The axes that belong together in a draw do not stretch. */
  private boolean isDrawnBy(List<Integer> shape, int distribution) {
    int axes = known.eventAxes(step.arg(distribution));
    return Shape.stretches(arg(distribution), shape)
        && Shape.last(shape, axes).equals(Shape.last(arg(distribution), axes));
  }

  private int length(int index) {
    Step given = known.graph().step(step.arg(index));
    double length =
        given.operator() == Operator.SIZE ? known.shape(given.arg(0)).get(0) : constant(index);
    require(
        length >= 1 && length <= Integer.MAX_VALUE && length == Math.rint(length),
        "A size cannot be %s. Give a whole number from 1 up.".formatted(Messages.number(length)));
    return (int) length;
  }

  private double constant(int index) {
    List<Double> values = known.graph().step(step.arg(index)).values();
    require(values.size() == 1, "Give a plain number for a size or a slice, or a vector's size.");
    return values.get(0);
  }

  private int vector(int index) {
    require(arg(index).size() == 1, "It needs a vector.");
    return arg(index).get(0);
  }

  private List<Integer> array(int index) {
    require(!arg(index).isEmpty(), "It needs a vector or a matrix where it has one number.");
    return arg(index);
  }

  private List<Integer> arg(int index) {
    return known.shape(step.arg(index));
  }

  private void require(boolean holds, String remedy) {
    if (!holds) {
      throw refusal(remedy);
    }
  }

  private BadInputException refusal(String remedy) {
    String name = step.operator().isDistribution() ? Analysis.title(step) : step.op();
    String args =
        step.args().stream()
            .limit(step.operator() == Operator.SAMPLE ? 1 : 4)
            .map(at -> known.describe(at) + ", which is " + Shape.describe(known.shape(at)))
            .collect(Collectors.joining(", and "));
    String of = step.name().isEmpty() ? "" : " of " + Messages.quote(step.name());
    return new BadInputException(
        "The model's %s%s is given %s. %s".formatted(name, of, args, remedy));
  }
}
