#!/usr/bin/env python3
"""Writes SciPy's log densities and log tails of the model language's distributions, for LawsTest.

Usage: scripts/data/law_oracle.py > spark-svi-core/src/test/resources/oracles/laws.csv
Needs: pip install scipy
Where a tail underflows in SciPy, it is the sum or the integral of SciPy's density instead.
"""
import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from scipy import integrate, special, stats

INF = math.inf
FAMILIES: dict[str, Callable[..., Any]] = {
    "normal": stats.norm,
    "student_t": stats.t,
    "cauchy": stats.cauchy,
    "laplace": stats.laplace,
    "logistic": stats.logistic,
    "half_normal": lambda scale: stats.halfnorm(scale=scale),
    "half_cauchy": lambda scale: stats.halfcauchy(scale=scale),
    "half_student_t": lambda degrees, scale: stats.t(degrees, scale=scale),  # truncated at 0 below
    "half_laplace": lambda scale: stats.expon(scale=scale),
    "log_normal": lambda mean, scale: stats.lognorm(scale, scale=math.exp(mean)),
    "exponential": lambda rate: stats.expon(scale=1 / rate),
    "gamma": lambda shape, rate: stats.gamma(shape, scale=1 / rate),
    "inverse_gamma": lambda shape, scale: stats.invgamma(shape, scale=scale),
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "beta": stats.beta,
    "uniform": lambda lower, upper: stats.uniform(lower, upper - lower),
    "bernoulli": stats.bernoulli,
    "binomial": stats.binom,
    "poisson": stats.poisson,
    "negative_binomial": lambda mean, dispersion: stats.nbinom(dispersion, dispersion / (mean + dispersion)),
    "point_mass": lambda value: stats.randint(value, value + 1),
}

# A law, its parameters and some values. The first line of each law is an ordinary one.
WHOLE: list[tuple[str, list[float], list[float]]] = [
    ("normal", [1, 2], [-99, -0.5, 1, 4, 201]),
    ("student_t", [5, 1, 2], [-1e6, -0.5, 1, 1.0003, 1.03, 4]),
    ("student_t", [0.5, 0, 1], [-0.009, 1e9]),
    ("student_t", [2000, 0, 1], [-80, 0.0002, 2]),
    ("cauchy", [1, 2], [-1e9, -0.5, 1, 4]),
    ("laplace", [1, 2], [-99, -0.5, 4, 801]),
    ("logistic", [1, 2], [-1999, -0.5, 1, 4, 2001]),
    ("half_normal", [2], [1e-4, 0.5, 4, 100]),
    ("half_student_t", [5, 2], [1e-3, 0.5, 4, 1e5]),
    ("half_cauchy", [2], [1e-3, 0.5, 4, 1e8]),
    ("half_laplace", [2], [1e-4, 0.5, 4, 2000]),
    ("log_normal", [0.5, 0.7], [1e-20, 0.5, 4, 1e20]),
    ("exponential", [2], [1e-12, 0.5, 4, 1000]),
    ("gamma", [2.5, 2], [1e-200, 0.5, 4, 500]),
    ("gamma", [0.01, 1], [1e-100, 0.5, 900]),
    ("gamma", [5000, 1], [2000, 2722, 5050, 9000]),
    ("inverse_gamma", [5.5, 2], [1e-3, 0.5, 4, 1e40]),
    ("weibull", [1.5, 2], [1e-30, 0.5, 4, 400]),
    ("weibull", [0.2, 1], [1e-30, 1e9]),
    ("beta", [2, 3.5], [1e-200, 0.2, 0.7, 0.999999]),
    ("beta", [0.01, 0.02], [1e-20, 0.5]),
    ("beta", [3000, 2000], [0.2, 0.61, 0.9]),
    ("uniform", [-1, 3], [-0.5, 2.9]),
    ("bernoulli", [0.3], [0, 1]),
    ("bernoulli", [1e-30], [0, 1]),
    ("binomial", [40, 0.3], [0, 9, 15, 40]),
    ("binomial", [5000, 0.5], [0, 1000, 2520, 4500]),
    ("binomial", [0, 0.5], [0]),
    ("poisson", [3.5], [0, 2, 7, 400]),
    ("poisson", [5000], [0, 2000, 5050, 9000]),
    ("poisson", [1e-10], [0, 1, 50]),
    ("negative_binomial", [3.5, 2], [0, 2, 7, 3000]),
    ("negative_binomial", [1000, 0.01], [0, 1, 100000]),
    ("negative_binomial", [2000, 1500], [0, 100, 2050, 9000]),
    ("point_mass", [2], [2]),
]

# The same, with the ends of a truncation. An end may cut nothing off.
CUT: list[tuple[str, list[float], float, float, float]] = [
    *[
        (law, parameters, lower, upper, 0.5)
        for law, parameters in {law: parameters for law, parameters, _ in reversed(WHOLE)}.items()
        if hasattr(FAMILIES[law](*parameters), "logpdf")
        for lower, upper in [(0.3, 0.8), (0, INF), (-INF, 0.8)]
    ],
    ("normal", [0, 1], 40, 41, 40.01),
    ("normal", [0, 1], -41, -40, -40.01),
    ("normal", [0, 1], -INF, 1, -20),
    ("gamma", [2.5, 2], 500, INF, 501),
    ("weibull", [1.5, 2], 0, 4, 1e-20),
]


def log_mass(law: Any, lower: float, upper: float) -> float:
    """Of the values from one end to the other, both included."""
    lower, upper = max(lower, law.support()[0]), min(upper, law.support()[1])
    if hasattr(law, "logpmf"):
        return special.logsumexp(law.logpmf(np.arange(lower, min(upper, 5e6) + 1)))
    is_low = law.cdf(upper) < law.sf(lower)
    mass = law.cdf(upper) - law.cdf(lower) if is_low else law.sf(lower) - law.sf(upper)
    if mass > 1e-290:
        return math.log(mass)
    # The density falls away from the inner end, at a rate that sets the scale of the integral.
    start, way = (upper, -1) if law.median() > upper else (lower, 1)
    peak = law.logpdf(start)
    step = way * abs(start) * 1e-6
    unit = step / (peak - law.logpdf(start + step))
    reach = min(60, (upper - lower) / abs(unit))
    area = integrate.quad(lambda t: math.exp(law.logpdf(start + t * unit) - peak), 0, reach, epsabs=0, epsrel=1e-11)
    return peak + math.log(area[0]) + math.log(abs(unit))


def line(name: str, *cells: float | Iterable[float]) -> None:
    texts = (" ".join(f"{number:.13g}" for number in np.ravel(np.asarray(cell))) for cell in cells)
    print(name, *(text.replace("inf", "Infinity").replace("nan", "NaN") for text in texts), sep=",")


def scalar(name: str, parameters: list[float], ends: list[float], x: float) -> None:
    law = FAMILIES[name](*parameters)
    lower, upper = ends or [-INF, INF]
    lower = max(lower, 0) if name.startswith("half") else lower
    total = log_mass(law, lower, upper)
    density = law.logpmf(x) if hasattr(law, "logpmf") else law.logpdf(x)
    tails = [log_mass(law, lower, x) - total, log_mass(law, x, upper) - total]
    line(name, parameters, ends, x, density - total, *tails)


def lkj_of_three(concentration: float, matrix: np.ndarray) -> float:
    """The constant is the integral over two correlations, and over the third's range given them."""
    outer = 2 ** (2 * concentration) * special.beta(concentration + 0.5, concentration + 0.5)
    inner = special.beta(0.5, concentration)
    return (concentration - 1) * np.linalg.slogdet(matrix)[1] - math.log(outer**2 * inner)


def others() -> None:
    """The parameters that are not in a line are in the test."""
    correlation = np.array([[1, 0.3, -0.5], [0.3, 1, 0.2], [-0.5, 0.2, 1]])
    covariance = correlation * np.outer([1, 2, 0.5], [1, 2, 0.5])
    densities: list[tuple[str, list[float], Any, float]] = []
    for alpha, shares in [([2, 0.5, 3], [0.2, 0.3, 0.5]), ([0.01, 500, 2], [1e-30, 0.99, 0.01])]:
        densities.append(("dirichlet", alpha, shares, stats.dirichlet.logpdf(shares, alpha)))
    for point in [[0.5, 1, -1], [100, -50, 3]]:
        density = stats.multivariate_normal.logpdf(point, [1, 0, -2], covariance)
        densities += [(name, [1, 0, -2], point, density) for name in ["by_covariance", "by_correlation"]]
    for eta in [0.5, 1, 30]:
        densities.append(("lkj", [eta], correlation, lkj_of_three(eta, correlation)))
    for label in range(3):
        density = stats.multinomial.logpmf(np.eye(3)[label], 1, [0.2, 0.3, 0.5])
        densities.append(("categorical", [0.2, 0.3, 0.5], label, density))
    for x in [0.5, 300]:
        density = special.logsumexp(stats.norm.logpdf(x, [-1, 2], [1, 0.5]), b=[0.3, 0.7])
        densities += [(name, [-1, 2], x, density) for name in ["normal_parts", "normal_batch"]]
    for x in [0, 3]:
        for name, first, second in [
            ("zero_inflated", 0 if x else 1, stats.poisson.pmf(x, 2.5)),
            ("hurdle", 0 if x else 1, stats.gamma.pdf(x, 2.5)),
            ("open_and_closed", stats.expon.pdf(x), stats.lognorm.pdf(x, 2.5)),
            ("inflated_at_most", 1, stats.poisson.cdf(x, 2.5)),
            ("inflated_at_least", 0 if x else 1, stats.poisson.sf(x - 1, 2.5)),
        ]:
            densities.append((name, [2.5], x, math.log(0.3 * first + 0.7 * second)))
    for name, parameters, value, log in densities:
        line(name, parameters, [], value, log, math.nan, math.nan)


def main() -> None:
    print("law,parameters,ends,value,logDensity,logAtMost,logAtLeast")
    for name, parameters, values in WHOLE:
        for x in values:
            scalar(name, parameters, [], x)
    for name, parameters, lower, upper, x in CUT:
        scalar(name, parameters, [lower, upper], x)
    others()


if __name__ == "__main__":
    main()
