package sparksvi.internal.language;

import java.util.List;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Op;

/** The operations that work element by element. A condition is 1 or 0. */
public enum Arithmetic {
  ADD(2),
  SUBTRACT(2),
  MULTIPLY(2),
  DIVIDE(2),
  POWER(2),
  MINIMUM(2),
  MAXIMUM(2),
  LESS(2),
  EQUAL(2),
  WHERE(3),
  NEGATE(1),
  ABS(1),
  SQRT(1),
  EXP(1),
  EXPM1(1),
  LOG(1),
  LOG1P(1),
  LOGIT(1),
  SIGMOID(1),
  SOFTPLUS(1),
  TANH(1),
  SIN(1),
  COS(1),
  LOG_GAMMA(1),
  NORMAL_CDF(1);

  private final int arity;

  Arithmetic(int arity) {
    this.arity = arity;
  }

  public static Arithmetic of(Step step) {
    return Operator.constant(Arithmetic.class, step);
  }

  int arity() {
    return arity;
  }

  public Node apply(List<Node> args) {
    Node a = args.get(0);
    Node last = args.get(arity - 1);
    return switch (this) {
      case MINIMUM -> last.below(a).choose(last, a);
      case MAXIMUM -> a.below(last).choose(last, a);
      case LOGIT -> a.op() == Op.SIGMOID ? a.arg(0) : a.log().minus(a.logComplement());
      case NORMAL_CDF -> a.map(Op.LOG_NORMAL_CDF).exp();
      default -> a.graph().apply(Op.valueOf(name()), args.toArray(Node[]::new));
    };
  }
}
