"""NumPyro's full-rank guide on the logistic regression: FILE search RATES prints a recipe, and FILE fit RECIPE a fit.

It is given what a user would not have: the answer, by which its rates and its fewest steps are chosen, and a starting
scale near the right one. The whole loop is one compiled scan, in single precision.
"""

import json
import sys
import time
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
import optax
from numpyro.distributions import Bernoulli, Normal
from numpyro.infer import SVI, Trace_ELBO, init_to_value
from numpyro.infer.autoguide import AutoMultivariateNormal

from .commands import Json
from .logistic import COLUMNS, PRIOR_SCALE, Floats, Reference, read

MOST_STEPS = 5000
MORE_STEPS = 1.2


@dataclass(frozen=True)
class Recipe:
    """A rate is its first value, its last, and the power of the time in which its logarithm falls."""

    draws: int
    steps: int
    mean_rate: tuple[float, float, float]
    scale_rate: tuple[float, float, float]


# The best of a random search over some hundreds of schedules. Each starts with too few steps.
RECIPES = {
    "one rate": [
        Recipe(4, 200, (0.058, 1.1e-5, 1.5), (0.058, 1.1e-5, 1.5)),
        Recipe(4, 200, (0.014, 1.8e-5, 2), (0.014, 1.8e-5, 2)),
        Recipe(2, 300, (0.014, 1.8e-5, 2), (0.014, 1.8e-5, 2)),
    ],
    "two rates": [
        Recipe(4, 70, (0.064, 4.2e-5, 1), (0.017, 0.013, 1)),
        Recipe(4, 70, (0.23, 1.1e-5, 0.6), (0.03, 0.0045, 1)),
        Recipe(8, 50, (0.28, 4e-6, 1), (0.089, 0.014, 1)),
    ],
}


def model(x: Any, y: Any) -> None:
    weights = numpyro.sample("weights", Normal(0, PRIOR_SCALE).expand([COLUMNS + 1]).to_event(1))
    numpyro.sample("y", Bernoulli(logits=x @ weights[:-1] + weights[-1]), obs=y)


def adam(rate: tuple[float, float, float], steps: int) -> Any:
    """Its short memory lets it forget the first, large gradients."""
    first, last, power = rate
    return optax.adam(lambda step: first * (last / first) ** ((step / steps) ** power), b1=0.7, b2=0.8)


def fit(records: Floats, recipe: Recipe) -> Json:
    x, y = jax.block_until_ready((jnp.asarray(records[:, :-1], jnp.float32), jnp.asarray(records[:, -1], jnp.int8)))
    began = time.perf_counter()
    start = init_to_value(values={"weights": jnp.zeros(COLUMNS + 1)})
    guide = AutoMultivariateNormal(model, init_loc_fn=start, init_scale=3 / len(y) ** 0.5)
    rules = {"auto_loc": adam(recipe.mean_rate, recipe.steps), "auto_scale_tril": adam(recipe.scale_rate, recipe.steps)}
    svi = SVI(model, guide, optax.multi_transform(rules, {name: name for name in rules}), Trace_ELBO(recipe.draws))

    def loop(state: Any, x: Any, y: Any) -> Any:
        return jax.lax.scan(lambda state, _: svi.update(state, x, y), state, None, length=recipe.steps)[0]

    state = svi.init(jax.random.PRNGKey(0), x, y)
    compiled = jax.jit(loop).lower(state, x, y).compile()
    ready = time.perf_counter()
    state = jax.block_until_ready(compiled(state, x, y))
    ended = time.perf_counter()
    posterior = guide.get_posterior(svi.get_params(state))
    return {
        "firstSeconds": ended - began,
        "laterSeconds": ended - ready,
        "means": np.asarray(posterior.mean).tolist(),
        "deviations": np.sqrt(np.asarray(posterior.variance)).tolist(),
    }


def search(records: Floats, rates: str) -> Recipe:
    """Returns the recipe that is soonest accurate."""
    reference = Reference.of(records)
    best, fewest_seconds = None, np.inf
    for recipe in RECIPES[rates]:
        tried, seconds = recipe, 0.0
        while tried.steps <= MOST_STEPS and seconds * MORE_STEPS < fewest_seconds:
            result = fit(records, tried)
            seconds = result["laterSeconds"]
            if reference.is_met_by(result) and seconds < fewest_seconds:
                best, fewest_seconds = tried, seconds
            tried = replace(tried, steps=round(tried.steps * MORE_STEPS))
    return best or sys.exit(f"No recipe was accurate within {MOST_STEPS} steps.")


if __name__ == "__main__":
    file, verb, argument = sys.argv[1:]
    table = read(Path(file))
    print(
        json.dumps(asdict(search(table, argument)) if verb == "search" else fit(table, Recipe(**json.loads(argument))))
    )
