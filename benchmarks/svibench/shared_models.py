"""What the NumPyro and Pyro versions of our models have in common.

A guide's parameters are the logarithms of a gamma's shape and mean, or of a beta's two shapes, stacked.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.special import gammaln

from .commands import Json
from .course import Course
from .scores import perplexity

Logs: TypeAlias = NDArray[np.float32]
WIDTHS = (100, 40, 15)
# The papers' gamma priors all have one shape.
SHAPE = 0.1
WEIGHT_RATE = 0.3
TOP_RATE = 0.1
STEPS = 2000
LEARNING_RATE = 0.1
# Keeps a logarithm finite where a draw underflows.
FLOOR = 1e-12
# Above this density, one dense product is faster than gathering the factors of each entry.
SPARSE_BELOW = 0.02


def is_sparse(counts: csr_array) -> bool:
    return counts.nnz < SPARSE_BELOW * counts.shape[0] * counts.shape[1]


def is_beta(course: Course, site: str) -> bool:
    return (course.model, site) == ("beta-gamma", "z0")


def log_factorials(counts: csr_array) -> float:
    return float(gammaln(counts.data + 1).sum())


def starts(course: Course) -> dict[str, Logs]:
    """In the models' order. The DEF's rates start near the mean count, and each layer's prior mean near 1."""
    random = np.random.default_rng(0)
    rows, columns = course.train.shape

    def near(first: float, second: float, shape: tuple[int, int]) -> Logs:
        return (np.log([first, second]).reshape(2, 1, 1) + 0.1 * random.standard_normal((2, *shape))).astype(np.float32)

    if course.model == "beta-gamma":
        return {"w0": near(1, 3 / WIDTHS[0], (WIDTHS[0], columns)), "z0": near(20, 20, (rows, WIDTHS[0]))}
    totals = (course.train.sum() / rows / columns, 1, 1)
    logs = {
        f"w{layer}": near(1, total / width, (width, below))
        for layer, (total, width, below) in enumerate(zip(totals, WIDTHS, (columns, *WIDTHS)))
    }
    return logs | {f"z{layer}": near(1, 1, (rows, WIDTHS[layer])) for layer in (2, 1, 0)}


def scores(course: Course, losses: list[float], log_means: Callable[[str], Logs]) -> Json:
    """The ELBO is the median of the last twentieth of the steps' own estimates."""
    point = {"elbo": -float(np.median(losses[-1 - len(losses) // 20 :]))}
    if course.test is not None:
        rows, topics = (np.exp(log_means(name), dtype=float) for name in ("z0", "w0"))
        point["perplexity"] = perplexity(rows, topics, course.test)
    return point
