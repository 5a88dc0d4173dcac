"""Both of our models in NumPyro, with the papers' priors, a choice of two guides, and every step under jit."""

from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
from numpyro.distributions import Bernoulli, Beta, Gamma
from numpyro.infer import SVI, Trace_ELBO, TraceMeanField_ELBO, init_to_value
from numpyro.infer.autoguide import AutoNormal
from scipy.sparse import csr_array

from .commands import Json
from .course import Course
from .shared_models import (
    FLOOR,
    LEARNING_RATE,
    SHAPE,
    STEPS,
    TOP_RATE,
    WEIGHT_RATE,
    WIDTHS,
    is_beta,
    is_sparse,
    log_factorials,
    scores,
    starts,
)

Program = Callable[[], None]
Parameters = dict[str, jax.Array]
# At 0.03, the normal guide diverges on binary data.
NORMAL_LEARNING_RATE = 0.01


def weights(layer: int, below: int) -> jax.Array:
    return numpyro.sample(f"w{layer}", Gamma(SHAPE, WEIGHT_RATE).expand((WIDTHS[layer], below)).to_event(2))


def deep_exponential_family(counts: csr_array) -> Program:
    entries, constant = counts.tocoo(), log_factorials(counts)
    dense = None if is_sparse(counts) else jnp.asarray(counts.toarray(), dtype=jnp.float32)

    def model() -> None:
        w = [weights(layer, below) for layer, below in enumerate((counts.shape[1], *WIDTHS[:-1]))]
        z = numpyro.sample("z2", Gamma(SHAPE, TOP_RATE).expand((counts.shape[0], WIDTHS[2])).to_event(2))
        for layer in (1, 0):
            z = numpyro.sample(f"z{layer}", Gamma(SHAPE, SHAPE / (z @ w[layer + 1] + FLOOR)).to_event(2))
        if dense is None:
            terms = entries.data * jnp.log((z[entries.row] * w[0].T[entries.col]).sum(axis=1) + FLOOR)
        else:
            terms = dense * jnp.log(z @ w[0] + FLOOR)
        numpyro.factor("counts", terms.sum() - z.sum(axis=0) @ w[0].sum(axis=1) - constant)

    return model


def beta_gamma(bits: csr_array) -> Program:
    dense = jnp.asarray(bits.toarray(), dtype=jnp.float32)

    def model() -> None:
        w = weights(0, bits.shape[1])
        z = numpyro.sample("z0", Beta(1.0, 1.0).expand((bits.shape[0], WIDTHS[0])).to_event(2))
        logits = jax.scipy.special.logit(jnp.clip(z, 1e-6, 1 - 1e-6)) @ w
        numpyro.sample("bits", Bernoulli(logits=logits).to_event(2), obs=dense)

    return model


def model_of(course: Course) -> Program:
    return (deep_exponential_family if course.model == "def" else beta_gamma)(course.train)


def fit_gammas(course: Course) -> None:
    """With our own posterior's families, gamma and beta, which JAX is slow to draw on a CPU."""
    first_logs = starts(course)

    def guide() -> None:
        for name, logs in first_logs.items():
            first, second = jnp.exp(numpyro.param(f"log {name}", logs))
            numpyro.sample(
                name, (Beta(first, second) if is_beta(course, name) else Gamma(first, first / second)).to_event(2)
            )

    svi = SVI(model_of(course), guide, numpyro.optim.Adam(LEARNING_RATE, b2=0.9), TraceMeanField_ELBO())
    follow(course, svi, lambda parameters, name: parameters[f"log {name}"][1])


def fit_normals(course: Course) -> None:
    """With NumPyro's usual guide, a normal for each logarithm or logit. It starts at the other guide's means."""
    means = {
        name: first / (first + second) if is_beta(course, name) else second
        for name, (first, second) in ((name, jnp.exp(logs)) for name, logs in starts(course).items())
    }
    model = model_of(course)
    guide = AutoNormal(model, init_loc_fn=init_to_value(values=means))

    def log_means(parameters: Parameters, name: str) -> jax.Array:
        return parameters[f"{name}_auto_loc"] + parameters[f"{name}_auto_scale"] ** 2 / 2

    follow(course, SVI(model, guide, numpyro.optim.Adam(NORMAL_LEARNING_RATE), Trace_ELBO()), log_means)


def follow(course: Course, svi: SVI, log_means: Callable[[Parameters, str], jax.Array]) -> None:
    """Compiling the step is off the clock."""
    state: Any = svi.init(jax.random.key(0))
    step = jax.jit(svi.update).lower(state).compile()
    losses: list[float] = []

    def advance(steps: int) -> None:
        nonlocal state
        for _ in range(steps):
            state, loss = step(state)
            losses.append(float(loss))

    def score() -> Json:
        return scores(course, losses, lambda name: np.asarray(log_means(svi.get_params(state), name)))

    course.follow(5, STEPS, advance, score)
