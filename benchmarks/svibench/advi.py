"""Checks our ADVI against NumPyro's normal guide, both by the `paper` recipe."""

from pathlib import Path
from statistics import mean, median, stdev

import jax
import jax.numpy as jnp
import numpyro
from numpy.polynomial.hermite_e import hermegauss
from numpyro.infer import Trace_ELBO
from numpyro.infer.autoguide import AutoNormal

from .course import Course
from .data_sets import DATA_SETS, load
from .numpyro_peer import Program, model_of
from .ours import Svi
from .shared_models import SHAPE, TOP_RATE, WEIGHT_RATE, is_beta, starts

# By site, the locations stacked on the log scales.
Arrays = dict[str, jax.Array]
HEADER = ("Data", "Our ELBO a row", "NumPyro's", "Ours is higher by")
STEPS = 1000
ETA = 1.0
START_SCALE = 0.1
JITTER = 0.1
FINAL_DRAWS = 9
FIXED_GAMMA_RATES = {"w0": WEIGHT_RATE, "w1": WEIGHT_RATE, "w2": WEIGHT_RATE, "z2": TOP_RATE}


def max_log_scale(course: Course, site: str) -> jax.Array:
    min_precision = 0.25 if course.model == "def" else 0.03 if is_beta(course, site) else 0.5
    return -0.5 * jnp.log(min_precision)


def gamma_noise(draw: jax.Array, location: jax.Array, scale: jax.Array, rate: float) -> jax.Array:
    """A draw's log prior, on the logarithm's scale, less its mean."""
    return SHAPE * (jnp.log(draw) - location) - rate * (draw - jnp.exp(location + scale**2 / 2))


def uniform_noise(draw: jax.Array, location: jax.Array, scale: jax.Array) -> jax.Array:
    """The same on the logit's scale, by Gauss-Hermite quadrature."""
    mean = jnp.zeros_like(location)
    nodes, masses = hermegauss(7)
    for node, mass in zip(nodes, masses / masses.sum()):
        logit = location + scale * float(node)
        mean += float(mass) * (logit - 2 * jax.nn.softplus(logit))
    return jnp.log(draw) + jnp.log1p(-draw) - mean


def with_exact_priors(course: Course, model: Program, sites: Arrays) -> Program:
    """As in our recipe, each fixed prior is averaged exactly. The terms that do so have a mean of zero."""

    def program() -> None:
        with numpyro.handlers.trace() as trace:
            model()
        for site, (location, log_scale) in sites.items():
            drawn = (trace[site]["value"], location, jnp.exp(log_scale))
            if is_beta(course, site):
                numpyro.factor(f"exact {site}", -uniform_noise(*drawn).sum())
            elif site in FIXED_GAMMA_RATES:
                numpyro.factor(f"exact {site}", -gamma_noise(*drawn, FIXED_GAMMA_RATES[site]).sum())

    return program


def numpyro_elbo(course: Course, seed: int) -> float:
    """Fits the guide, and returns the median of some fresh estimates."""
    model = model_of(course)
    guide = AutoNormal(model)
    numpyro.handlers.seed(guide, seed)()
    start_key, step_key = jax.random.split(jax.random.key(seed))

    def elbo(sites: Arrays, step: int) -> jax.Array:
        parameters = {f"{site}_auto_loc": pair[0] for site, pair in sites.items()}
        parameters |= {f"{site}_auto_scale": jnp.exp(pair[1]) for site, pair in sites.items()}
        key = jax.random.fold_in(step_key, step)
        return -Trace_ELBO().loss(key, parameters, with_exact_priors(course, model, sites), guide)

    def advance(sites: Arrays, squares: Arrays, step: int) -> tuple[Arrays, Arrays]:
        gradients = jax.grad(elbo)(sites, step)
        squares = {site: 0.1 * gradients[site] ** 2 + 0.9 * squares[site] for site in sites}
        rate = ETA / jnp.sqrt(step)
        moved = {site: sites[site] + rate * gradients[site] / (1 + jnp.sqrt(squares[site])) for site in sites}
        return {site: pair.at[1].min(max_log_scale(course, site)) for site, pair in moved.items()}, squares

    sites = {}
    for index, (site, like) in enumerate(starts(course).items()):
        locations = JITTER * jax.random.normal(jax.random.fold_in(start_key, index), like.shape[1:])
        sites[site] = jnp.stack([locations, jnp.full_like(locations, jnp.log(START_SCALE))])
    squares = {site: jnp.zeros_like(pair) for site, pair in sites.items()}
    compiled = jax.jit(advance)
    for step in range(1, STEPS + 1):
        sites, squares = compiled(sites, squares, step)
    return median(float(elbo(sites, STEPS + draw + 1)) for draw in range(FINAL_DRAWS))


def with_error(values: list[float]) -> str:
    error = f" ± {stdev(values) / len(values) ** 0.5:.1f}" if len(values) > 1 else ""
    return f"{mean(values):,.1f}{error}"


def compare(name: str, folder: Path, svi: Svi, seeds: int) -> tuple[str, ...]:
    """Returns a row for HEADER."""
    model = DATA_SETS[name].model
    course = Course(model, load(folder)[0], None, 0)
    rows = course.train.shape[0]
    recipe = ("--recipe", "paper", "--estimator", "advi", "--step-size", ETA, "--max-iter", STEPS)
    ours = [svi.fit(model, folder, *recipe, "--seed", seed)["elbo"] / rows for seed in range(seeds)]
    theirs = [numpyro_elbo(course, seed) / rows for seed in range(seeds)]
    return name, with_error(ours), with_error(theirs), f"{1 - mean(ours) / mean(theirs):.1%}"
