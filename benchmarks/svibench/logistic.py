"""Races to the posterior of a logistic regression on a million rows and 20 columns, under Normal(0, 10) priors."""

import json
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from .commands import Json, run, table
from .ours import Svi

Floats: TypeAlias = NDArray[np.float64]

ROWS = 1_000_000
COLUMNS = 20
PRIOR_SCALE = 10
# Between neighbouring columns. They are centred and scaled, as a peer with a step size needs.
CORRELATION = 0.5
MAX_MEAN_ERROR = 0.2
MAX_DEVIATION_ERROR = 0.15


@dataclass(frozen=True)
class Reference:
    """Laplace's approximation, which on so many rows is within about 0.01 deviations. The intercept is last."""

    means: Floats
    deviations: Floats

    @staticmethod
    def of(records: Floats) -> "Reference":
        x, y = np.c_[records[:, :-1], np.ones(len(records))], records[:, -1]
        means = np.zeros(x.shape[1])
        for _ in range(10):
            p = expit(x @ means)
            covariance = np.linalg.inv((x.T * (p * (1 - p))) @ x + np.eye(len(means)) / PRIOR_SCALE**2)
            means += covariance @ (x.T @ (y - p) - means / PRIOR_SCALE**2)
        return Reference(means, np.sqrt(np.diag(covariance)))

    def errors(self, fit: Json) -> tuple[float, float]:
        """Returns the worst mean's error in deviations, and the worst deviation's as a share."""
        mean = np.abs((fit["means"] - self.means) / self.deviations).max()
        return float(mean), float(np.abs(fit.get("deviations", np.nan) / self.deviations - 1).max())

    def is_met_by(self, fit: Json) -> bool:
        mean, deviation = self.errors(fit)
        return mean <= MAX_MEAN_ERROR and deviation <= MAX_DEVIATION_ERROR


def read(file: Path) -> Floats:
    """A record has the columns and then the outcome."""
    return np.fromfile(file, "<f8").reshape(-1, COLUMNS + 1)


def write(file: Path, rows: int) -> None:
    random = np.random.default_rng(0)
    lags = np.abs(np.subtract.outer(np.arange(COLUMNS), np.arange(COLUMNS)))
    x = random.normal(size=(rows, COLUMNS)) @ np.linalg.cholesky(CORRELATION**lags).T
    y = random.random(rows) < expit(x @ random.normal(0, 0.4, COLUMNS) - 0.5)
    np.c_[x, y].astype("<f8").tofile(file)


def race(svi: Svi, most_rows: int, runs: int) -> None:
    file = svi.work / "logistic.bin"
    write(file, min(ROWS, most_rows))
    reference = Reference.of(read(file))
    fits: dict[str, list[Json]] = {"spark-svi": [], "MLlib": []}
    for _ in range(runs):
        for tool, results in fits.items():
            results += svi.submit("LogisticRace", tool, file, COLUMNS, PRIOR_SCALE)
    # Each is a process of its own, so that a first fit compiles, and JAX's threads are not there for the others.
    peer = (sys.executable, "-m", "svibench.logistic_numpyro", file)
    for rates in ("one rate", "two rates"):
        recipe = run(*peer, "search", rates).strip()
        name = "NumPyro with {}: {steps} steps of {draws} draws".format(rates, **json.loads(recipe))
        fits[name] = [json.loads(run(*peer, "fit", recipe)) for _ in range(runs)]

    keys = ("firstSeconds", "laterSeconds")
    ours = [median(fit[key] for fit in fits["spark-svi"]) for key in keys]
    lines = []
    for tool, results in fits.items():
        seconds = [median(fit[key] for fit in results) for key in keys]
        times = (f"{own:.1f} s ({own / base:.2f})" for own, base in zip(seconds, ours))
        mean, deviation = reference.errors(results[0])
        lines.append((tool, *times, f"{mean:.2f}", "" if np.isnan(deviation) else f"{deviation:.0%}"))
    table(("Tool", "First fit (over ours)", "Later fit (over ours)", "Worst mean", "Worst deviation"), lines)
