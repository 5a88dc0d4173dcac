"""The functions of the model language."""

from sparksvi.model._expr import Expr, Value, apply


def exp(x: Value) -> Expr:
    """e to the power x."""
    return apply("exp", x)


def expm1(x: Value) -> Expr:
    """exp(x) - 1."""
    return apply("expm1", x)


def log(x: Value) -> Expr:
    """The natural logarithm."""
    return apply("log", x)


def log1p(x: Value) -> Expr:
    """log(1 + x)."""
    return apply("log1p", x)


def sqrt(x: Value) -> Expr:
    """The square root."""
    return apply("sqrt", x)


def sigmoid(x: Value) -> Expr:
    """1 / (1 + exp(-x)). As a probability it is exact for any x."""
    return apply("sigmoid", x)


def logit(x: Value) -> Expr:
    """log(x / (1 - x))."""
    return apply("logit", x)


def softplus(x: Value) -> Expr:
    """log(1 + exp(x))."""
    return apply("softplus", x)


def tanh(x: Value) -> Expr:
    """The hyperbolic tangent."""
    return apply("tanh", x)


def sin(x: Value) -> Expr:
    """The sine."""
    return apply("sin", x)


def cos(x: Value) -> Expr:
    """The cosine."""
    return apply("cos", x)


def log_gamma(x: Value) -> Expr:
    """The logarithm of the gamma function."""
    return apply("log_gamma", x)


def normal_cdf(x: Value) -> Expr:
    """The standard normal's distribution function, for a probit model."""
    return apply("normal_cdf", x)


def softmax(x: Value) -> Expr:
    """Probabilities in proportion to the exponentials, along the last axis."""
    return apply("softmax", x)


def log_sum_exp(x: Value) -> Expr:
    """The logarithm of the sum of the exponentials, along the last axis."""
    return apply("log_sum_exp", x)


def cumulative_sum(x: Value) -> Expr:
    """The running sums along the last axis."""
    return apply("cumulative_sum", x)


def diagonal(x: Value) -> Expr:
    """The square matrix with this vector on its diagonal."""
    return apply("diagonal", x)


def minimum(a: Value, b: Value) -> Expr:
    """The smaller, element by element."""
    return apply("minimum", a, b)


def maximum(a: Value, b: Value) -> Expr:
    """The larger, element by element."""
    return apply("maximum", a, b)


def where(condition: Value, then: Value, otherwise: Value) -> Expr:
    """The second where the condition holds, and otherwise the third."""
    return apply("where", condition, then, otherwise)


def vector(*parts: Value) -> Expr:
    """A vector of numbers and vectors, end to end."""
    return apply("concat", *parts)


def matrix(*rows: Value) -> Expr:
    """A matrix of these rows."""
    return apply("stack", *rows)
