package sparksvi.internal.graph;

import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Differentiates formulas in a list of inputs, which may themselves be formulas. A derivative is a
 * formula too, so the curvature needs no rules of its own.
 *
 * <p>It works forwards. A row has few inputs, since its linear predictors count as one each, and
 * the branch of a {@code WHERE} that is not taken then never touches the result.
 */
public final class Calculus {
  /** For central differences, whose relative error is then about 1e-8, and 1e-6 a second time. */
  private static final double RELATIVE_STEP = 1e-4;

  private static final double LOG_ROOT_TWO_PI = Math.log(2 * Math.PI) / 2;

  private final Map<Node, Integer> positions = new HashMap<>();
  private final Map<Node, BitSet> uses = new HashMap<>();
  private final Map<Partial, Node> derivatives = new HashMap<>();

  private record Partial(Node node, int input) {}

  public Calculus(List<Node> inputs) {
    inputs.forEach(input -> positions.put(input, positions.size()));
  }

  /** Returns the inputs that a formula depends on. Do not change the set. */
  public BitSet inputsOf(Node node) {
    BitSet inputs = uses.get(node);
    if (inputs == null) {
      inputs = new BitSet();
      Integer position = positions.get(node);
      if (position != null) {
        inputs.set(position);
      } else if (!node.isData()) {
        for (Node arg : node.args()) {
          inputs.or(inputsOf(arg));
        }
      }
      uses.put(node, inputs);
    }
    return inputs;
  }

  public Node derivative(Node node, int input) {
    if (!inputsOf(node).get(input)) {
      return node.of(0);
    } else if (positions.containsKey(node)) {
      return node.of(1);
    }
    Partial key = new Partial(node, input);
    Node derivative = derivatives.get(key);
    if (derivative == null) {
      derivative = byChainRule(node, input);
      derivatives.put(key, derivative);
    }
    return derivative;
  }

  private Node byChainRule(Node node, int input) {
    if (node.op() == Op.WHERE) {
      return node.arg(0).choose(derivative(node.arg(1), input), derivative(node.arg(2), input));
    }
    Node sum = node.of(0);
    for (int arg = 0; arg < node.args().size(); arg++) {
      if (inputsOf(node.arg(arg)).get(input)) {
        Node slope = slope(node, arg);
        sum = slope.is(0) ? sum : sum.plus(slope.times(derivative(node.arg(arg), input)));
      }
    }
    return sum;
  }

  /** Returns the derivative of f in one of its arguments. */
  private static Node slope(Node f, int arg) {
    Node a = f.arg(0);
    Node last = f.arg(f.args().size() - 1);
    return switch (f.op()) {
      case ADD -> f.of(1);
      case SUBTRACT -> f.of(arg == 0 ? 1 : -1);
      case MULTIPLY -> f.arg(1 - arg);
      case DIVIDE -> arg == 0 ? last.inverse() : f.times(last.inverse().negated());
      case NEGATE -> f.of(-1);
      case POWER ->
          arg == 0
              ? last.times(a.map(Op.POWER, last.plus(-1)))
              : a.equalTo(f.of(0)).choose(f.of(0), f.times(a.log()));
      case SQRT -> f.equalTo(f.of(0)).choose(f.of(0), f.of(0.5).over(f));
      case EXP -> f;
      case EXPM1 -> a.exp();
      case LOG -> a.inverse();
      case LOG1P -> a.plus(1).inverse();
      case SIGMOID -> f.times(f.complement());
      case SOFTPLUS -> a.map(Op.SIGMOID);
      case TANH -> f.squared().complement();
      case SIN -> a.map(Op.COS);
      case COS -> a.map(Op.SIN).negated();
      case ABS -> a.map(Op.SIGN);
      case SIGN, FLOOR, LESS, EQUAL, SHIFT -> f.of(0);
      case CORNER -> arg == 0 ? a.map(Op.CORNER_SLOPE, last) : f.of(0);
      // Newton's method needs a curvature. This one has the right mean for a Laplace residual.
      case CORNER_SLOPE ->
          arg == 0 ? a.map(Op.ABS).over(last).times(-2).exp().times(3).over(last) : f.of(0);
      case LOG_GAMMA -> a.map(Op.DIGAMMA);
      case DIGAMMA -> a.map(Op.TRIGAMMA);
      case LOG_BETA -> f.arg(arg).map(Op.DIGAMMA).minus(a.plus(last).map(Op.DIGAMMA));
      case LOG_NORMAL_CDF -> a.squared().times(-0.5).plus(-LOG_ROOT_TWO_PI).minus(f).exp();
      case LOG_GAMMA_CDF -> arg == 0 ? inShape(f, arg) : gammaDensityOver(f);
      case LOG_GAMMA_SURVIVAL -> arg == 0 ? inShape(f, arg) : gammaDensityOver(f).negated();
      case LOG_BETA_CDF -> arg < 2 ? inShape(f, arg) : betaDensityOver(f);
      default -> throw new IllegalArgumentException(f.op() + " has no derivative");
    };
  }

  private static Node gammaDensityOver(Node logTail) {
    Node shape = logTail.arg(0);
    Node x = logTail.arg(1);
    return shape.plus(-1).times(x.log()).minus(x).minus(shape.logGamma()).minus(logTail).exp();
  }

  private static Node betaDensityOver(Node logTail) {
    Node alpha = logTail.arg(0);
    Node beta = logTail.arg(1);
    Node x = logTail.arg(2);
    Node kernel = alpha.plus(-1).times(x.log()).plus(beta.plus(-1).times(x.logComplement()));
    return kernel.minus(alpha.map(Op.LOG_BETA, beta)).minus(logTail).exp();
  }

  /** A tail's derivative in a shape has no closed form. */
  private static Node inShape(Node f, int arg) {
    Node[] above = f.args().toArray(Node[]::new);
    Node[] below = above.clone();
    above[arg] = f.arg(arg).times(1 + RELATIVE_STEP);
    below[arg] = f.arg(arg).times(1 - RELATIVE_STEP);
    Node rise = f.graph().apply(f.op(), above).minus(f.graph().apply(f.op(), below));
    return rise.over(f.arg(arg).times(2 * RELATIVE_STEP));
  }
}
