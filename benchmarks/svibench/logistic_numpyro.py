"""Finds the recipe with which NumPyro's full-rank guide is soonest accurate, and prints its fit as JSON.

It is given what a user would not have: the answer, to choose the recipe and the fewest steps by, and a starting scale
near the right one. The whole loop is one compiled scan, in single precision.
"""

import json
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
from numpyro.distributions import Bernoulli, Normal
from numpyro.infer import SVI, Trace_ELBO, init_to_value
from numpyro.infer.autoguide import AutoMultivariateNormal

from .commands import Json
from .logistic import COLUMNS, PRIOR_SCALE, Floats, Reference, read

FEWEST_STEPS = 100
MOST_STEPS = 20_000
MORE_STEPS = 1.3


@dataclass(frozen=True)
class Recipe:
    """Adam, whose rate falls geometrically. Its short memory of squares lets it forget the first, large gradients."""

    particles: int
    first_rate: float
    last_rate: float


RECIPES = (Recipe(1, 0.05, 1e-4), Recipe(1, 0.1, 3e-4), Recipe(2, 0.05, 1e-4), Recipe(4, 0.05, 1e-4))


def model(x: Any, y: Any) -> None:
    weights = numpyro.sample("weights", Normal(0, PRIOR_SCALE).expand([COLUMNS + 1]).to_event(1))
    numpyro.sample("y", Bernoulli(logits=x @ weights[:-1] + weights[-1]), obs=y)


def fit(x: Any, y: Any, recipe: Recipe, steps: int) -> Json:
    start = init_to_value(values={"weights": jnp.zeros(COLUMNS + 1)})
    guide = AutoMultivariateNormal(model, init_loc_fn=start, init_scale=3 / len(y) ** 0.5)
    fall = recipe.last_rate / recipe.first_rate
    adam = numpyro.optim.Adam(lambda step: recipe.first_rate * fall ** (step / steps), b2=0.9)
    svi = SVI(model, guide, adam, Trace_ELBO(recipe.particles))

    def loop(state: Any, x: Any, y: Any) -> Any:
        return jax.lax.scan(lambda state, _: svi.update(state, x, y), state, None, length=steps)[0]

    began = time.perf_counter()
    state = svi.init(jax.random.PRNGKey(0), x, y)
    compiled = jax.jit(loop).lower(state, x, y).compile()
    ready = time.perf_counter()
    posterior = guide.get_posterior(svi.get_params(jax.block_until_ready(compiled(state, x, y))))
    ended = time.perf_counter()
    return {
        "recipe": f"{steps} steps of {recipe.particles} draws from a rate of {recipe.first_rate}",
        "firstSeconds": ended - began,
        "laterSeconds": ended - ready,
        "means": np.asarray(posterior.mean).tolist(),
        "deviations": np.sqrt(np.asarray(posterior.variance)).tolist(),
    }


def best_fit(records: Floats) -> Json:
    reference = Reference.of(records)
    x, y = jnp.asarray(records[:, :-1], jnp.float32), jnp.asarray(records[:, -1], jnp.int8)
    best: Json = {"laterSeconds": np.inf}
    for recipe in RECIPES:
        steps = FEWEST_STEPS
        while steps <= MOST_STEPS:
            result = fit(x, y, recipe, steps)
            print(result["recipe"], f"{result['laterSeconds']:.1f} s", reference.errors(result), file=sys.stderr)
            if reference.is_met_by(result) and result["laterSeconds"] < best["laterSeconds"]:
                best = result
            if result["laterSeconds"] * MORE_STEPS > best["laterSeconds"]:
                break
            steps = round(steps * MORE_STEPS)
    if "recipe" not in best:
        sys.exit(f"No recipe was accurate within {MOST_STEPS} steps.")
    return best


if __name__ == "__main__":
    print(json.dumps(best_fit(read(Path(sys.argv[1])))))
