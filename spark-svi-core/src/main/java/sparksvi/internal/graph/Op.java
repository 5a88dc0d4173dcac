package sparksvi.internal.graph;

import org.apache.commons.numbers.gamma.InverseErfc;
import org.apache.commons.numbers.gamma.LogBeta;
import sparksvi.internal.kernel.SpecialFunctions;

/** A function of up to three numbers. {@link Calculus} has the derivatives. */
public enum Op {
  CONSTANT((a, b, c) -> Double.NaN),
  LEAF((a, b, c) -> Double.NaN),
  ADD((a, b, c) -> a + b),
  SUBTRACT((a, b, c) -> a - b),
  MULTIPLY((a, b, c) -> a * b),
  DIVIDE((a, b, c) -> a / b),
  NEGATE((a, b, c) -> -a),
  POWER((a, b, c) -> Math.pow(a, b)),
  SQRT((a, b, c) -> Math.sqrt(a)),
  EXP((a, b, c) -> Math.exp(a)),
  EXPM1((a, b, c) -> Math.expm1(a)),
  LOG((a, b, c) -> Math.log(a)),
  LOG1P((a, b, c) -> log1p(a)),
  SIGMOID((a, b, c) -> SpecialFunctions.sigmoid(a)),
  SOFTPLUS((a, b, c) -> softplus(a)),
  TANH((a, b, c) -> Math.tanh(a)),
  SIN((a, b, c) -> Math.sin(a)),
  COS((a, b, c) -> Math.cos(a)),
  ABS((a, b, c) -> Math.abs(a)),
  SIGN((a, b, c) -> Math.signum(a)),
  FLOOR((a, b, c) -> Math.floor(a)),
  LESS((a, b, c) -> a < b ? 1 : 0),
  EQUAL((a, b, c) -> a == b ? 1 : 0),
  WHERE((a, b, c) -> a != 0 ? b : c),
  /** The larger, as a shift that cancels out of a formula, and so needs no derivative. */
  SHIFT((a, b, c) -> Math.max(Math.max(a, b), -Double.MAX_VALUE)),
  /** The absolute value of a residual, whose corner is given a curvature as wide as a scale. */
  CORNER((a, b, c) -> Math.abs(a)),
  CORNER_SLOPE((a, b, c) -> Math.signum(a)),
  LOG_GAMMA((a, b, c) -> SpecialFunctions.logGamma(a)),
  DIGAMMA((a, b, c) -> SpecialFunctions.digamma(a)),
  TRIGAMMA((a, b, c) -> SpecialFunctions.trigamma(a)),
  /** Unlike a sum of log gammas, it does not cancel when an argument is huge. */
  LOG_BETA((a, b, c) -> LogBeta.value(a, b)),
  LOG_NORMAL_CDF((a, b, c) -> Tails.logNormalCdf(a)),
  /** Of a shape and a value. */
  LOG_GAMMA_CDF((a, b, c) -> Tails.logGammaCdf(a, b)),
  LOG_GAMMA_SURVIVAL((a, b, c) -> Tails.logGammaSurvival(a, b)),
  /** Of two shapes and a value. */
  LOG_BETA_CDF((a, b, c) -> Tails.logBetaCdf(a, b, c)),

  // The rest make draws from a uniform number, which is their last argument.
  NORMAL_QUANTILE((a, b, c) -> -Math.sqrt(2) * InverseErfc.value(2 * a)),
  GAMMA_QUANTILE((a, b, c) -> Tails.gammaQuantile(a, b)),
  BETA_QUANTILE((a, b, c) -> Tails.betaQuantile(a, b, c)),
  LOG_GAMMA_DRAW((a, b, c) -> Samplers.logGamma(a, b)),
  POISSON_DRAW((a, b, c) -> Samplers.poisson(a, b)),
  BINOMIAL_DRAW(Samplers::binomial);

  @SuppressWarnings("ImmutableEnumChecker") // The functions have no state.
  private final Formula formula;

  Op(Formula formula) {
    this.formula = formula;
  }

  private interface Formula {
    double of(double a, double b, double c);
  }

  public double apply(double a, double b, double c) {
    return formula.of(a, b, c);
  }

  /** The commonest operations have loops of their own, which the JIT inlines or vectorizes. */
  void apply(double[] a, double[] b, double[] c, double[] out, int size) {
    switch (this) {
      case ADD -> add(a, b, out, size);
      case SUBTRACT -> subtract(a, b, out, size);
      case MULTIPLY -> multiply(a, b, out, size);
      case DIVIDE -> divide(a, b, out, size);
      case NEGATE -> negate(a, out, size);
      case EXP -> exp(a, out, size);
      case SIGMOID -> sigmoid(a, out, size);
      case SOFTPLUS -> softplus(a, out, size);
      default -> {
        for (int i = 0; i < size; i++) {
          out[i] = formula.of(a[i], b[i], c[i]);
        }
      }
    }
  }

  private static void add(double[] a, double[] b, double[] out, int size) {
    for (int i = 0; i < size; i++) {
      out[i] = a[i] + b[i];
    }
  }

  private static void subtract(double[] a, double[] b, double[] out, int size) {
    for (int i = 0; i < size; i++) {
      out[i] = a[i] - b[i];
    }
  }

  private static void multiply(double[] a, double[] b, double[] out, int size) {
    for (int i = 0; i < size; i++) {
      out[i] = a[i] * b[i];
    }
  }

  private static void divide(double[] a, double[] b, double[] out, int size) {
    for (int i = 0; i < size; i++) {
      out[i] = a[i] / b[i];
    }
  }

  private static void negate(double[] a, double[] out, int size) {
    for (int i = 0; i < size; i++) {
      out[i] = -a[i];
    }
  }

  private static void exp(double[] a, double[] out, int size) {
    for (int i = 0; i < size; i++) {
      out[i] = Math.exp(a[i]);
    }
  }

  private static void sigmoid(double[] a, double[] out, int size) {
    for (int i = 0; i < size; i++) {
      out[i] = SpecialFunctions.sigmoid(a[i]);
    }
  }

  private static void softplus(double[] a, double[] out, int size) {
    for (int i = 0; i < size; i++) {
      out[i] = softplus(a[i]);
    }
  }

  private static double softplus(double x) {
    return Math.max(x, 0) + log1p(Math.exp(-Math.abs(x)));
  }

  /** Math.log1p is a native call on Java 17. The second term undoes the rounding of 1 + x. */
  private static double log1p(double x) {
    double sum = 1 + x;
    double log = Math.log(sum);
    return Double.isFinite(log) ? log - ((sum - 1) - x) / sum : log;
  }
}
