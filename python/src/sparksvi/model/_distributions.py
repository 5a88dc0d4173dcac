"""The distributions of the model language."""

from __future__ import annotations

from math import inf

from sparksvi.model._expr import Step, Value, as_expr
from sparksvi.model._functions import sigmoid, softmax


class Distribution(Step):
    """A prior, or the distribution of an observed value.

    Each parameter is a number or a formula. With vectors for parameters, it is that many independent distributions.
    """

    def __init__(self, op: str, *args: Value | Distribution) -> None:
        super().__init__(op, [arg if isinstance(arg, Distribution) else as_expr(arg) for arg in args])

    def censored(self, *, right: Value = 0, left: Value = 0) -> Distribution:
        """Where ``right`` holds, the true value is at least the observed one, and where ``left`` holds, at most."""
        return Distribution("censored", self, right, left)

    def truncated(self, lower: Value = -inf, upper: Value = inf) -> Distribution:
        """Keeps a continuous distribution between two ends."""
        return Distribution("truncated", self, lower, upper)

    def ordered(self) -> Distribution:
        """The prior of a vector whose elements rise, which tells a mixture's components apart."""
        return Distribution("ordered", self)


class Normal(Distribution):
    """The normal distribution. The scale is its standard deviation."""

    def __init__(self, mean: Value, scale: Value) -> None:
        super().__init__("normal", mean, scale)


class StudentT(Distribution):
    """Student's t."""

    def __init__(self, degrees: Value, location: Value, scale: Value) -> None:
        super().__init__("student_t", degrees, location, scale)


class Cauchy(Distribution):
    """The Cauchy distribution."""

    def __init__(self, location: Value, scale: Value) -> None:
        super().__init__("cauchy", location, scale)


class Laplace(Distribution):
    """The double exponential distribution."""

    def __init__(self, location: Value, scale: Value) -> None:
        super().__init__("laplace", location, scale)


class Logistic(Distribution):
    """The logistic distribution."""

    def __init__(self, location: Value, scale: Value) -> None:
        super().__init__("logistic", location, scale)


class HalfNormal(Distribution):
    """The size of a normal draw around 0."""

    def __init__(self, scale: Value) -> None:
        super().__init__("half_normal", scale)


class HalfStudentT(Distribution):
    """The size of a draw of Student's t around 0."""

    def __init__(self, degrees: Value, scale: Value) -> None:
        super().__init__("half_student_t", degrees, scale)


class HalfCauchy(Distribution):
    """The size of a Cauchy draw around 0."""

    def __init__(self, scale: Value) -> None:
        super().__init__("half_cauchy", scale)


class HalfLaplace(Distribution):
    """The size of a Laplace draw around 0."""

    def __init__(self, scale: Value) -> None:
        super().__init__("half_laplace", scale)


class LogNormal(Distribution):
    """A positive value whose logarithm is normal with these parameters."""

    def __init__(self, mean: Value, scale: Value) -> None:
        super().__init__("log_normal", mean, scale)


class Exponential(Distribution):
    """The exponential distribution, whose mean is 1 / rate."""

    def __init__(self, rate: Value) -> None:
        super().__init__("exponential", rate)


class Gamma(Distribution):
    """The gamma distribution, whose mean is shape / rate."""

    def __init__(self, shape: Value, rate: Value) -> None:
        super().__init__("gamma", shape, rate)


class InverseGamma(Distribution):
    """The inverse of a gamma draw whose rate is this scale."""

    def __init__(self, shape: Value, scale: Value) -> None:
        super().__init__("inverse_gamma", shape, scale)


class Weibull(Distribution):
    """The Weibull distribution, for times to an event."""

    def __init__(self, shape: Value, scale: Value) -> None:
        super().__init__("weibull", shape, scale)


class Beta(Distribution):
    """The beta distribution."""

    def __init__(self, alpha: Value, beta: Value) -> None:
        super().__init__("beta", alpha, beta)


class Uniform(Distribution):
    """The uniform distribution."""

    def __init__(self, lower: Value, upper: Value) -> None:
        super().__init__("uniform", lower, upper)


class Flat(Distribution):
    """An improper prior on all numbers."""

    def __init__(self) -> None:
        super().__init__("flat")


class HalfFlat(Distribution):
    """An improper prior on the positive numbers."""

    def __init__(self) -> None:
        super().__init__("half_flat")


class Poisson(Distribution):
    """A count with this mean."""

    def __init__(self, rate: Value) -> None:
        super().__init__("poisson", rate)


class NegativeBinomial(Distribution):
    """A count whose variance is mean + mean ** 2 / dispersion."""

    def __init__(self, mean: Value, dispersion: Value) -> None:
        super().__init__("negative_binomial", mean, dispersion)


class PointMass(Distribution):
    """One sure value, which in a Mixture inflates a count's zeros."""

    def __init__(self, value: Value) -> None:
        super().__init__("point_mass", value)


class Dirichlet(Distribution):
    """A vector of shares that sum to 1."""

    def __init__(self, concentrations: Value) -> None:
        super().__init__("dirichlet", concentrations)


class LKJ(Distribution):
    """A correlation matrix. A concentration of 1 makes all equally likely."""

    def __init__(self, size: Value, concentration: Value) -> None:
        super().__init__("lkj", size, concentration)


class Bernoulli(Distribution):
    """0 or 1, given the probability of a 1 or its logit."""

    def __init__(self, probability: Value | None = None, *, logit: Value | None = None) -> None:
        super().__init__("bernoulli", _either(probability, None if logit is None else sigmoid(logit)))


class Binomial(Distribution):
    """The successes in so many trials, given the probability of each or its logit."""

    def __init__(self, trials: Value, probability: Value | None = None, *, logit: Value | None = None) -> None:
        super().__init__("binomial", trials, _either(probability, None if logit is None else sigmoid(logit)))


class Categorical(Distribution):
    """A choice among 0, 1, 2 and so on, given their probabilities or logits."""

    def __init__(self, probabilities: Value | None = None, *, logits: Value | None = None) -> None:
        super().__init__("categorical", _either(probabilities, None if logits is None else softmax(logits)))


class MultivariateNormal(Distribution):
    """A normal vector, given its covariance, or its scales and correlation."""

    def __init__(
        self,
        mean: Value,
        covariance: Value | None = None,
        *,
        scales: Value | None = None,
        correlation: Value | None = None,
    ) -> None:
        if (covariance is None) == (correlation is None) or (scales is None) != (correlation is None):
            raise TypeError("Give MultivariateNormal a covariance, or else both scales and a correlation.")
        spread = [given for given in (covariance, scales, correlation) if given is not None]
        super().__init__("multivariate_normal", mean, *spread)


class Mixture(Distribution):
    """A finite mixture, with the choice of component summed out.

    Give a list of components, or one distribution whose parameters have an element for each.
    """

    def __init__(self, weights: Value, components: Distribution | list[Distribution]) -> None:
        super().__init__("mixture", weights, *([components] if isinstance(components, Step) else components))


def _either(probability: Value | None, from_logit: Value | None) -> Value:
    given = [each for each in (probability, from_logit) if each is not None]
    if len(given) != 1:
        raise TypeError("Give the distribution either a probability or a logit.")
    return given[0]
