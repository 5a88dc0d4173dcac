"""Both of our models in Pyro, with the papers' priors, and gamma and beta guides."""

from collections.abc import Callable
from typing import Any

import pyro
import torch
from pyro.distributions import Bernoulli, Beta, Gamma
from pyro.infer import SVI, TraceMeanField_ELBO
from scipy.sparse import csr_array

from .course import THREADS, Course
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


def weights(layer: int, below: int) -> torch.Tensor:
    return pyro.sample(f"w{layer}", Gamma(SHAPE, WEIGHT_RATE).expand((WIDTHS[layer], below)).to_event(2))


def deep_exponential_family(counts: csr_array) -> Program:
    entries, constant = counts.tocoo(), log_factorials(counts)
    rows, columns = (torch.tensor(indexes, dtype=torch.int64) for indexes in entries.coords)
    values = torch.tensor(entries.data if is_sparse(counts) else counts.toarray(), dtype=torch.float32)

    def model() -> None:
        w = [weights(layer, below) for layer, below in enumerate((counts.shape[1], *WIDTHS[:-1]))]
        z = pyro.sample("z2", Gamma(SHAPE, TOP_RATE).expand((counts.shape[0], WIDTHS[2])).to_event(2))
        for layer in (1, 0):
            z = pyro.sample(f"z{layer}", Gamma(SHAPE, SHAPE / (z @ w[layer + 1] + FLOOR)).to_event(2))
        if is_sparse(counts):
            rates = (z.index_select(0, rows) * w[0].T.contiguous().index_select(0, columns)).sum(dim=1)
        else:
            rates = z @ w[0]
        pyro.factor("counts", (values * (rates + FLOOR).log()).sum() - z.sum(dim=0) @ w[0].sum(dim=1) - constant)

    return model


def beta_gamma(bits: csr_array) -> Program:
    dense = torch.tensor(bits.toarray(), dtype=torch.float32)

    def model() -> None:
        w = weights(0, bits.shape[1])
        z = pyro.sample("z0", Beta(1.0, 1.0).expand((bits.shape[0], WIDTHS[0])).to_event(2))
        pyro.sample("bits", Bernoulli(logits=z.logit(eps=1e-6) @ w).to_event(2), obs=dense)

    return model


def fit(course: Course) -> None:
    torch.set_num_threads(THREADS)
    torch.set_flush_denormal(True)
    pyro.enable_validation(False)
    pyro.set_rng_seed(0)
    first_logs = {name: torch.tensor(logs) for name, logs in starts(course).items()}

    def guide() -> None:
        for name, logs in first_logs.items():
            first, second = pyro.param(f"log {name}", logs).exp()
            pyro.sample(
                name, (Beta(first, second) if is_beta(course, name) else Gamma(first, first / second)).to_event(2)
            )

    model = (deep_exponential_family if course.model == "def" else beta_gamma)(course.train)
    adam = pyro.optim.Adam({"lr": LEARNING_RATE, "betas": (0.9, 0.9)})
    svi = SVI(model, guide, adam, TraceMeanField_ELBO())
    losses: list[float] = []

    def advance(steps: int) -> None:
        losses.extend(svi.step() for _ in range(steps))

    def log_means(name: str) -> Any:
        return pyro.param(f"log {name}")[1].detach().numpy()

    course.follow(5, STEPS, advance, lambda: scores(course, losses, log_means))
