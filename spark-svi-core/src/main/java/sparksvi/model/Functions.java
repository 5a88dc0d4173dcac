package sparksvi.model;

import java.util.Arrays;
import java.util.List;
import sparksvi.BadInputException;

/** The functions of the model language. The rest of its arithmetic is in {@link Expr}. */
public final class Functions {
  private Functions() {}

  public static Expr exp(Number x) {
    return Expr.of("exp", x);
  }

  public static Expr expm1(Number x) {
    return Expr.of("expm1", x);
  }

  public static Expr log(Number x) {
    return Expr.of("log", x);
  }

  public static Expr log1p(Number x) {
    return Expr.of("log1p", x);
  }

  public static Expr sqrt(Number x) {
    return Expr.of("sqrt", x);
  }

  public static Expr abs(Number x) {
    return Expr.of("abs", x);
  }

  /** 1 / (1 + exp(-x)). As a probability it is exact for any x. */
  public static Expr sigmoid(Number x) {
    return Expr.of("sigmoid", x);
  }

  public static Expr logit(Number x) {
    return Expr.of("logit", x);
  }

  /** log(1 + exp(x)). */
  public static Expr softplus(Number x) {
    return Expr.of("softplus", x);
  }

  public static Expr tanh(Number x) {
    return Expr.of("tanh", x);
  }

  public static Expr sin(Number x) {
    return Expr.of("sin", x);
  }

  public static Expr cos(Number x) {
    return Expr.of("cos", x);
  }

  public static Expr logGamma(Number x) {
    return Expr.of("log_gamma", x);
  }

  /** The standard normal's distribution function, for a probit model. */
  public static Expr normalCdf(Number x) {
    return Expr.of("normal_cdf", x);
  }

  /**
   * Returns a number as a formula, so that it can come first, as in {@code constant(1).minus(p)}.
   */
  public static Expr constant(Number value) {
    return new Expr(Traced.of(value));
  }

  public static Expr minimum(Number a, Number b) {
    return Expr.of("minimum", a, b);
  }

  public static Expr maximum(Number a, Number b) {
    return Expr.of("maximum", a, b);
  }

  /** The second where the condition is not 0, and otherwise the third. */
  public static Expr where(Number condition, Number then, Number otherwise) {
    return Expr.of("where", condition, then, otherwise);
  }

  /** A vector of numbers and vectors, end to end. */
  public static Expr vector(Number... parts) {
    return Expr.of("concat", parts);
  }

  public static Expr vector(double[] values) {
    return Expr.constant(List.of(values.length), values);
  }

  public static Expr matrix(Expr... rows) {
    return Expr.of("stack", rows);
  }

  public static Expr matrix(double[][] rows) {
    if (Arrays.stream(rows).map(row -> row.length).distinct().count() != 1) {
      throw new BadInputException("A matrix needs at least one row. Give its rows one length.");
    }
    return Expr.constant(
        List.of(rows.length, rows[0].length),
        Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray());
  }

  /** The square matrix with this vector on its diagonal. */
  public static Expr diagonal(Expr vector) {
    return Expr.of("diagonal", vector);
  }

  /** Probabilities in proportion to the exponentials, along the last axis. */
  public static Expr softmax(Expr logits) {
    return Expr.of("softmax", logits);
  }

  /** Along the last axis. */
  public static Expr logSumExp(Expr logs) {
    return Expr.of("log_sum_exp", logs);
  }

  /** Along the last axis. */
  public static Expr cumulativeSum(Expr x) {
    return Expr.of("cumulative_sum", x);
  }
}
