package sparksvi.internal.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static sparksvi.Differences.assertClose;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.special.Gamma;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import sparksvi.Formulas;
import sparksvi.MonteCarlo;

/** Each operation against plain Java or Commons Math, and its derivatives against differences. */
class OpTest {
  private static final double[][] POINTS = {{0.7, 2.3, 0.4}, {3.1, 0.6, 0.9}, {-1.4, 3, 0.2}};

  /** A draw is tested with its law. */
  private static final Set<Op> DRAWS = EnumSet.range(Op.NORMAL_QUANTILE, Op.BINOMIAL_DRAW);

  private final Graph graph = new Graph();
  private final List<Node> inputs =
      IntStream.range(0, 3).mapToObj(k -> graph.leaf(Leaf.of(Leaf.Kind.GLOBAL, 0, k))).toList();

  private static double plain(Op op, double a, double b, double c) {
    return switch (op) {
      case ADD -> a + b;
      case SUBTRACT -> a - b;
      case MULTIPLY -> a * b;
      case DIVIDE -> a / b;
      case NEGATE -> -a;
      case POWER -> Math.pow(a, b);
      case SQRT -> Math.sqrt(a);
      case EXP -> Math.exp(a);
      case EXPM1 -> Math.exp(a) - 1;
      case LOG -> Math.log(a);
      case LOG1P -> Math.log(1 + a);
      case SIGMOID -> (1 + Math.tanh(a / 2)) / 2;
      case SOFTPLUS -> Math.log(1 + Math.exp(a));
      case TANH -> Math.tanh(a);
      case SIN -> Math.sin(a);
      case COS -> Math.cos(a);
      case ABS, CORNER -> Math.abs(a);
      case SIGN, CORNER_SLOPE -> Math.signum(a);
      case FLOOR -> Math.floor(a);
      case LESS -> a < b ? 1 : 0;
      case EQUAL -> a == b ? 1 : 0;
      case WHERE -> a == 0 ? c : b;
      case SHIFT -> Math.max(a, b);
      case LOG_GAMMA -> Gamma.logGamma(a);
      case DIGAMMA -> a > 0 ? Gamma.digamma(a) : Double.NaN;
      case TRIGAMMA -> a > 0 ? Gamma.trigamma(a) : Double.NaN;
      case LOG_BETA -> Beta.logBeta(a, b);
      case LOG_NORMAL_CDF -> Math.log(Erf.erfc(-a / Math.sqrt(2)) / 2);
      case LOG_GAMMA_CDF -> Math.log(Gamma.regularizedGammaP(a, b));
      case LOG_GAMMA_SURVIVAL -> Math.log(Gamma.regularizedGammaQ(a, b));
      case LOG_BETA_CDF -> Math.log(Beta.regularizedBeta(c, a, b));
      default -> throw new IllegalArgumentException(op + " has no test");
    };
  }

  @ParameterizedTest
  @EnumSource(
      mode = EnumSource.Mode.EXCLUDE,
      names = {"CONSTANT", "LEAF"})
  void valuesAndDerivativesMatch(Op op) {
    Node formula = graph.apply(op, inputs.subList(0, arity(op)).toArray(Node[]::new));
    if (DRAWS.contains(op) || op == Op.TRIGAMMA) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> new Calculus(inputs).derivative(formula, 0));
    }
    for (double[] x : DRAWS.contains(op) ? new double[0][] : POINTS) {
      double value = new Formulas(List.of(formula)).at(x)[0];
      double expected = plain(op, x[0], x[1], x[2]);
      if (Double.isNaN(expected)) {
        assertThat(value).isNaN();
        continue;
      }
      assertClose("value", value, expected, op == Op.DIGAMMA || op == Op.TRIGAMMA ? 1e-7 : 1e-12);
      // A shift's derivative cancels, and a corner's curvature is a stand-in.
      int orders =
          switch (op) {
            case SHIFT, CORNER_SLOPE, TRIGAMMA -> 0;
            case CORNER, DIGAMMA -> 1;
            case POWER -> x[0] < 0 ? 0 : 2;
            default -> 2;
          };
      assertDerivatives(formula, x, orders);
    }
  }

  private void assertDerivatives(Node formula, double[] x, int orders) {
    Formulas values = new Formulas(List.of(formula));
    for (int k = 0; k < inputs.size() && orders > 0; k++) {
      Node slope = new Calculus(inputs).derivative(formula, k);
      double expected = MonteCarlo.gradientOf(at -> values.at(at)[0], x)[k];
      assertClose("slope " + k, new Formulas(List.of(slope)).at(x)[0], expected, 1e-5);
      assertDerivatives(slope, x, orders - 1);
    }
  }

  private static int arity(Op op) {
    return switch (op) {
      case WHERE, LOG_BETA_CDF, BETA_QUANTILE, BINOMIAL_DRAW -> 3;
      case ADD, SUBTRACT, MULTIPLY, DIVIDE, POWER, LESS, EQUAL, SHIFT, CORNER, CORNER_SLOPE -> 2;
      case LOG_BETA, LOG_GAMMA_CDF, LOG_GAMMA_SURVIVAL -> 2;
      case GAMMA_QUANTILE, LOG_GAMMA_DRAW, POISSON_DRAW -> 2;
      default -> 1;
    };
  }

  /** Both branches of a WHERE are worked out, so the one that is not taken gets any arguments. */
  @Test
  void noArgumentsThrow() {
    double[] awkward = {
      Double.NaN,
      Double.NEGATIVE_INFINITY,
      -1,
      0,
      1e-300,
      0.5,
      1,
      9e8,
      1e300,
      Double.POSITIVE_INFINITY
    };
    for (Op op : Op.values()) {
      for (int index = 0; index < Math.pow(10, arity(op)); index++) {
        double a = awkward[index % 10];
        double b = awkward[index / 10 % 10];
        double c = awkward[index / 100];
        assertThatNoException()
            .as("%s(%s, %s, %s)", op, a, b, c)
            .isThrownBy(() -> op.apply(a, b, c));
      }
    }
  }

  /** A constant takes another path through the graph than a leaf with the same value does. */
  @Test
  void simplifyingChangesNoValue() {
    List<BinaryOperator<Node>> inners =
        List.of(
            (a, b) -> a,
            (a, b) -> a.negated(),
            (a, b) -> a.exp(),
            (a, b) -> a.map(Op.SIGMOID),
            (a, b) -> a.map(Op.SIGMOID).negated(),
            (a, b) -> a.map(Op.SIGMOID).complement(),
            (a, b) -> a.complement().negated(),
            (a, b) -> a.negated().exp().negated(),
            (a, b) -> a.map(Op.LOG_NORMAL_CDF).exp().negated(),
            (a, b) -> a.exp().times(b),
            (a, b) -> b.over(a.exp()));
    List<Node> operands =
        new ArrayList<>(List.of(0, 1, -1, 2).stream().map(graph::constant).toList());
    inners.forEach(inner -> operands.add(inner.apply(inputs.get(0), inputs.get(1))));
    double[] values = new Formulas(operands).at(POINTS[0]);
    for (Op op : EnumSet.range(Op.ADD, Op.SHIFT)) {
      for (int pair = 0; pair < values.length * (arity(op) == 1 ? 1 : values.length); pair++) {
        int a = pair % values.length;
        int b = pair / values.length;
        Node[] args = {operands.get(a), operands.get(b), operands.get(4)};
        Node formula = graph.apply(op, List.of(args).subList(0, arity(op)).toArray(Node[]::new));
        double expected = plain(op, values[a], values[b], values[4]);
        if (Double.isFinite(expected)) {
          double value = new Formulas(List.of(formula)).at(POINTS[0])[0];
          assertClose(op + " of " + a + " and " + b, value, expected, 1e-13);
        }
      }
    }
  }
}
