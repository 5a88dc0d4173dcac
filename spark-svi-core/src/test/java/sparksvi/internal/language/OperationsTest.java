package sparksvi.internal.language;

import static org.assertj.core.api.Assertions.assertThat;
import static sparksvi.Differences.assertClose;
import static sparksvi.model.Distribution.flat;
import static sparksvi.model.Functions.cumulativeSum;
import static sparksvi.model.Functions.diagonal;
import static sparksvi.model.Functions.exp;
import static sparksvi.model.Functions.logSumExp;
import static sparksvi.model.Functions.matrix;
import static sparksvi.model.Functions.sin;
import static sparksvi.model.Functions.softmax;
import static sparksvi.model.Functions.vector;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.special.Gamma;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import sparksvi.Differences;
import sparksvi.FieldTable;
import sparksvi.internal.joint.JointDensity;
import sparksvi.model.Expr;
import sparksvi.model.Functions;
import sparksvi.model.ModelRow;

/** Each operation of the language against plain Java, and its derivatives against differences. */
class OperationsTest {
  private static final int ROWS = 6;

  /** The values of the variables: a number, a vector, a matrix of 2 by 3 and one of 6 by 2. */
  private static final double S = 0.45;

  private static final double[] V = {0.2, 0.9, 0.6};
  private static final double[] M = {0.3, -1.1, 0.8, 1.4, 0.5, -0.7};
  private static final double[] W = IntStream.range(0, 12).mapToDouble(Math::cos).toArray();

  private static final FieldTable TABLE =
      new FieldTable(ROWS)
          .number("i", row -> row % 3)
          .vector("dense", row -> fill(3, k -> dense(row, k)))
          .vector("sparse", row -> fill(6, k -> k == row && row > 0 ? row : 0));

  private record Values(Expr s, Expr v, Expr m, Expr w, Expr i, Expr dense, Expr sparse) {
    static Values of(ModelRow row) {
      return new Values(
          row.sample("s", flat()),
          row.sample("v", flat(), row.field("dense").size()),
          row.sample("m", flat(), 2, 3),
          row.sample("w", flat(), 6, 2),
          row.field("i"),
          row.field("dense"),
          row.field("sparse"));
    }
  }

  private interface Plain {
    double of(int row, int element);
  }

  private record Case(Function<Values, Expr> formula, List<Integer> shape, Plain plain) {}

  private static Case of(Function<Values, Expr> formula, Plain plain, Integer... shape) {
    return new Case(formula, List.of(shape), plain);
  }

  @ParameterizedTest
  @EnumSource
  void arithmetic(Arithmetic function) {
    DoubleBinaryOperator plain = plain(function);
    check(of(x -> traced(function, x.v, x.s), (row, k) -> plain.applyAsDouble(V[k], S), 3));
    check(
        of(
            x -> traced(function, x.v.times(x.s), x.i),
            (row, k) -> plain.applyAsDouble(V[k] * S, row % 3),
            3));
  }

  private static Expr traced(Arithmetic function, Expr a, Expr b) {
    return switch (function) {
      case ADD -> a.plus(b);
      case SUBTRACT -> a.minus(b);
      case MULTIPLY -> a.times(b);
      case DIVIDE -> a.over(b.plus(1));
      case POWER -> a.pow(b);
      case MINIMUM -> Functions.minimum(a, b);
      case MAXIMUM -> Functions.maximum(a, b);
      case LESS -> a.isBelow(b).minus(a.isAbove(b));
      case EQUAL -> a.times(b.isEqualTo(1));
      case WHERE -> Functions.where(b.isBelow(a), Functions.log(a.minus(b)), b);
      case NEGATE -> a.negated();
      case ABS -> Functions.abs(a.minus(b));
      case SQRT -> Functions.sqrt(a);
      case EXP -> exp(a);
      case EXPM1 -> Functions.expm1(a);
      case LOG -> Functions.log(a);
      case LOG1P -> Functions.log1p(a);
      case LOGIT -> Functions.logit(a);
      case SIGMOID -> Functions.sigmoid(a);
      case SOFTPLUS -> Functions.softplus(a);
      case TANH -> Functions.tanh(a);
      case SIN -> sin(a);
      case COS -> Functions.cos(a);
      case LOG_GAMMA -> Functions.logGamma(a);
      case NORMAL_CDF -> Functions.normalCdf(a);
    };
  }

  private static DoubleBinaryOperator plain(Arithmetic function) {
    return (a, b) ->
        switch (function) {
          case ADD -> a + b;
          case SUBTRACT -> a - b;
          case MULTIPLY -> a * b;
          case DIVIDE -> a / (b + 1);
          case POWER -> Math.pow(a, b);
          case MINIMUM -> Math.min(a, b);
          case MAXIMUM -> Math.max(a, b);
          case LESS -> Math.signum(b - a);
          case EQUAL -> b == 1 ? a : 0;
          case WHERE -> b < a ? Math.log(a - b) : b;
          case NEGATE -> -a;
          case ABS -> Math.abs(a - b);
          case SQRT -> Math.sqrt(a);
          case EXP -> Math.exp(a);
          case EXPM1 -> Math.expm1(a);
          case LOG -> Math.log(a);
          case LOG1P -> Math.log1p(a);
          case LOGIT -> Math.log(a / (1 - a));
          case SIGMOID -> 1 / (1 + Math.exp(-a));
          case SOFTPLUS -> Math.log1p(Math.exp(a));
          case TANH -> Math.tanh(a);
          case SIN -> Math.sin(a);
          case COS -> Math.cos(a);
          case LOG_GAMMA -> Gamma.logGamma(a);
          case NORMAL_CDF -> Erf.erfc(-a / Math.sqrt(2)) / 2;
        };
  }

  /** Those after these are distributions and statements. */
  static Set<Operator> operators() {
    return EnumSet.range(Operator.FIELD, Operator.values()[Operator.SCALAR_LAW.ordinal() - 1]);
  }

  @ParameterizedTest
  @MethodSource("operators")
  void arrays(Operator operator) {
    cases(operator).forEach(OperationsTest::check);
  }

  private static List<Case> cases(Operator operator) {
    double[][] constants = {{1, 2}, {3, 4}};
    return switch (operator) {
      case FIELD -> List.of(of(x -> x.sparse.times(x.s), (r, k) -> k == r ? r * S : 0, 6));
      case CONSTANT -> List.of(of(x -> matrix(constants).times(x.s), (r, k) -> (k + 1) * S, 2, 2));
      case SIZE -> List.of(of(x -> x.s.times(x.w.size()), (r, k) -> 6 * S));
      case ARITHMETIC ->
          List.of(
              of(x -> x.m.times(x.v), (r, k) -> M[k] * V[k % 3], 2, 3),
              of(x -> matrix(x.v).transposed().minus(x.v), (r, k) -> V[k / 3] - V[k % 3], 3, 3));
      case MATMUL -> products();
      case TRANSPOSE ->
          List.of(
              of(x -> x.m.transposed(), (r, k) -> M[k % 2 * 3 + k / 2], 3, 2),
              of(x -> x.v.transposed(), (r, k) -> V[k], 3));
      case SUM -> List.of(of(x -> x.m.sum(), (r, k) -> sum(6, j -> M[j])));
      case INDEX -> indices();
      case SLICE ->
          List.of(
              of(x -> x.v.slice(1, 9), (r, k) -> V[k + 1], 2),
              of(x -> x.w.slice(-4, -1), (r, k) -> W[k + 4], 3, 2));
      case STACK -> List.of(of(x -> matrix(x.v, x.s), (r, k) -> k < 3 ? V[k] : S, 2, 3));
      case CONCAT ->
          List.of(
              of(x -> vector(x.s, x.v, x.i), (r, k) -> k == 0 ? S : k < 4 ? V[k - 1] : r % 3, 5));
      case SOFTMAX ->
          List.of(of(x -> softmax(x.m.plus(800)), (r, k) -> Math.exp(M[k]) / mass(k / 3), 2, 3));
      case LOG_SUM_EXP ->
          List.of(
              of(x -> logSumExp(x.m.plus(800)).minus(800), (r, k) -> Math.log(mass(k)), 2),
              of(x -> logSumExp(vector(x.s, x.s)), (r, k) -> S + Math.log(2)));
      case CUMULATIVE_SUM ->
          List.of(of(x -> cumulativeSum(x.m), (r, k) -> sum(k % 3 + 1, j -> M[k - j]), 2, 3));
      case DIAGONAL -> List.of(of(x -> diagonal(x.v), (r, k) -> k % 4 == 0 ? V[k / 4] : 0, 3, 3));
      default -> throw new IllegalArgumentException(operator + " has no test");
    };
  }

  private static List<Case> products() {
    return List.of(
        of(x -> x.dense.dot(x.v), (r, k) -> sum(3, j -> dense(r, j) * V[j])),
        of(x -> x.dense.dot(x.v.times(x.s)), (r, k) -> sum(3, j -> dense(r, j) * V[j] * S)),
        of(x -> x.dense.dot(x.v.times(x.v)), (r, k) -> sum(3, j -> dense(r, j) * V[j] * V[j])),
        of(x -> x.dense.dot(x.v).plus(x.v), (r, k) -> V[k] + sum(3, j -> dense(r, j) * V[j]), 3),
        of(
            x -> x.dense.dot(x.v.get(vector(2, 1, 0))),
            (r, k) -> sum(3, j -> dense(r, j) * V[2 - j])),
        of(
            x -> x.dense.slice(0, 2).dot(x.v.slice(1, 3)),
            (r, k) -> sum(2, j -> dense(r, j) * V[j + 1])),
        of(x -> x.m.dot(x.dense), (r, k) -> sum(3, j -> M[3 * k + j] * dense(r, j)), 2),
        of(x -> x.sparse.dot(x.w), (r, k) -> r * W[2 * r + k], 2),
        of(x -> x.sparse.dot(exp(x.w)), (r, k) -> r * Math.exp(W[2 * r + k]), 2),
        of(
            x -> x.sparse.dot(x.w).dot(x.m),
            (r, k) -> sum(2, j -> r * W[2 * r + j] * M[3 * j + k]),
            3),
        of(x -> x.w.dot(x.m), (r, k) -> sum(2, j -> W[k / 3 * 2 + j] * M[3 * j + k % 3]), 6, 3));
  }

  private static List<Case> indices() {
    return List.of(
        of(x -> x.m.get(1), (r, k) -> M[3 + k], 3),
        of(x -> x.v.get(-1), (r, k) -> V[2]),
        of(x -> x.v.get(x.i), (r, k) -> V[r % 3]),
        of(x -> x.w.get(vector(x.i, 5)), (r, k) -> W[k < 2 ? r % 3 * 2 + k : 8 + k], 2, 2),
        of(x -> x.s.times(x.dense.get(x.i)), (r, k) -> S * dense(r, r % 3)),
        of(
            x -> exp(x.v.times(x.s)).plus(x.dense).get(x.i),
            (r, k) -> Math.exp(V[r % 3] * S) + dense(r, r % 3)),
        of(
            x -> vector(0, exp(x.s), x.s).get(x.i),
            (r, k) -> new double[] {0, Math.exp(S), S}[r % 3]),
        of(
            x -> softmax(x.m).transposed().get(x.i),
            (r, k) -> Math.exp(M[3 * k + r % 3]) / mass(k),
            2));
  }

  /** Each row and element has a phase of its own, so that no two can change places unseen. */
  private static void check(Case given) {
    int size = (int) Shape.size(given.shape);
    double[] phases = fill(size, k -> 0.37 * k);
    JointDensity density =
        TABLE.density(
            row -> {
              Values values = Values.of(row);
              Expr result = row.derive("result", given.formula.apply(values));
              row.term(sin(result.plus(shaped(phases, given.shape)).plus(values.dense.get(0))));
            });
    List<Quantity> quantities =
        TABLE.lower(row -> row.derive("result", given.formula.apply(Values.of(row)))).quantities();
    assertThat(quantities.get(4).shape()).isEqualTo(given.shape);
    double[] x =
        Arrays.stream(new double[][] {{S}, V, M, W}).flatMapToDouble(Arrays::stream).toArray();
    double[] placed = new double[x.length];
    IntStream.range(0, x.length).forEach(k -> placed[density.layout().globals().get(k)] = x[k]);
    double expected =
        sum(ROWS, r -> sum(size, k -> Math.sin(given.plain.of(r, k) + phases[k] + dense(r, 0))));
    assertClose("value", Differences.at(density, placed).value(), expected, 1e-11);
    Differences.assertDerivatives(density, Differences.point(density, placed), 1e-6);
  }

  private static Number shaped(double[] values, List<Integer> shape) {
    if (shape.size() < 2) {
      return shape.isEmpty() ? Double.valueOf(values[0]) : vector(values);
    }
    double[][] rows = new double[shape.get(0)][];
    Arrays.setAll(rows, row -> fill(shape.get(1), k -> values[row * shape.get(1) + k]));
    return matrix(rows);
  }

  private static double dense(int row, int element) {
    return Math.sin(1 + 3 * row + element);
  }

  private static double mass(int row) {
    return sum(3, k -> Math.exp(M[3 * row + k]));
  }

  private static double[] fill(int size, IntToDoubleFunction element) {
    return IntStream.range(0, size).mapToDouble(element).toArray();
  }

  private static double sum(int size, IntToDoubleFunction term) {
    return Arrays.stream(fill(size, term)).sum();
  }
}
