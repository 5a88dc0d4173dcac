"""The rules and tuning constants of the DEF's starts, each with a change to the source that takes it away.

A constant that cannot be taken away is moved well towards the cheaper or simpler side.
"""

import re
from dataclasses import dataclass
from pathlib import Path

from .commands import ROOT

SOURCES = ROOT / "spark-svi-core/src/main/java/sparksvi/internal/models"


@dataclass(frozen=True)
class Case:
    data: str
    topics: int = 100
    row_latents: str = "auto"

    def __str__(self) -> str:
        return (
            self.data
            + (f", {self.topics} topics" if self.topics != 100 else "")
            + (", streamed" if self.row_latents != "auto" else "")
        )


@dataclass(frozen=True)
class Ablation:
    """`change` is "CONSTANT = value", or "text => other text" for a rule.

    The class is swapped in a running JVM, so its lambdas must go on capturing the same variables.
    """

    file: str
    change: str
    cases: tuple[Case, ...]

    def __str__(self) -> str:
        return f"{self.file}: {self.change}"

    @property
    def path(self) -> Path:
        return next(SOURCES.glob(f"*/{self.file}.java"))

    def source(self) -> str:
        if " => " in self.change:
            old, new = self.change.split(" => ")
            pattern = r"\s+".join(map(re.escape, old.split()))
        else:
            pattern, new = rf"\b{self.change.split()[0]} = [^;]+", self.change
        changed, count = re.subn(pattern, new, self.path.read_text())
        if count != 1:
            raise ValueError(f"The ablation '{self}' matches {count} places in its file. Bring it up to date.")
        return changed


def of(file: str, cases: tuple[Case, ...], *changes: str) -> list[Ablation]:
    return [Ablation(file, change, cases) for change in changes]


# Long rows, short rows and cells; few topics for many; large data; large dense counts.
USUAL = (Case("sotu"), Case("titles"), Case("pbmc"))
LABELLED = (Case("titles"), Case("newsgroups"))
TEXT = (Case("sotu"), Case("titles"))
NARROW = (Case("newsgroups", 12),)
STREAMED = (Case("planted", row_latents="inferred"),)
DENSE = (Case("olivetti"),)

ABLATIONS = [
    *of("SweepRule", TEXT, "COLLAPSED_MOMENTUM = 0", "COLLAPSED_RELAXATION = 0"),
    *of("Counts", TEXT + DENSE, "MAX_LEAD = 1e9f"),
    *of("Seeds", TEXT, "TAIL = 0", "MAX_TAKEN = 1e9f"),
    *of("Factorization", TEXT, "LEAST_LEFT_OUT = 1"),
    *of("Factorization", (Case("nips"), Case("planted")), "MOST_LEFT_OUT = 1"),
    *of("Sweeps", TEXT, "NEGLIGIBLE = 0", "done == 1 ? rule.withoutMomentum() : rule => rule"),
    *of("Sweeps", (Case("pbmc"),), "ENOUGH_ENTRIES = 1e9"),
    *of("FactorSearch", USUAL, "FEW_MERGES = 0", "MAX_INTAKE = 1e9", "SIGNIFICANT = 0"),
    *of(
        "FactorSearch",
        TEXT,
        "HIDDEN_FRACTION = 1e-6f",
        "SEED_TILT = 0",
        "SWEEPS_TO_PART = 5",
        "SWEEPS_AFTER_MERGES = 1",
    ),
    *of("FactorSearch", TEXT, "LAST_SWEEPS = 1", "MAX_SPLIT_ROUNDS = 0"),
    *of("FactorSearch", (Case("planted"),), "sizes[k], 4 => sizes[k], 0"),
    *of("FactorSearch", NARROW, "MIN_SPARES = 1", "PATIENT_FACTORS = 0", "TOLERANCE = 1e9"),
    *of("RowSweeper", (Case("nips"),), "COLLAPSED_SWEEPS = 4"),
    *of("DefStart", (Case("newsgroups"),), "COLUMN_SHAPE = 0.1"),
    *of(
        "FactorTree",
        LABELLED,
        "Math.min(1, own / average) => Math.pow(own / average, 0)",
        "best.score() - error => best.score() - 0 * error",
    ),
    *of(
        "StartingPosterior", TEXT, "LEAK = 1e-4", "MIN_TOPIC_SHAPE = 1e-3", "MIN_UPPER_SHAPE = 1e-3", "MAX_SHAPE = 1e9"
    ),
    *of("StartingPosterior", TEXT, "UPPER_EVIDENCE = 1", "layer == 0 ? 0.8 : layer == top ? 1 : 2 => 1"),
    *of("PeakShapes", TEXT, "SURE_PART = 1", "HALF_SURE_COUNT = 1e-3", "HALF_SURE_SHARE = 1e9"),
    *of("LayerSolver", TEXT, "CHILD_CURVATURE = 1"),
    *of("DefSolver", TEXT, "ROUNDS = 1"),
    *of("DefStart", STREAMED, "MAX_LEFT_OUT = 0"),
    *of(
        "CountingRounds",
        STREAMED,
        "ENTRIES_PER_WEIGHT = 1",
        "TOLERANCE = 1e9",
        "RENEWAL = 1e9",
        "2 * length <= enough => length < 0",
    ),
    *of("QuickCounter", STREAMED, "SETTLED = 0.15f", "OWN_PART = 1e-6f"),
    *of("DefStart", DENSE, "LARGE_SHAPE = 1e9"),
    *of("SweepRule", DENSE, "MEAN_FIELD_MOMENTUM = 0"),
    *of("Annealing", DENSE, "SWEEPS_TO_PART = 0", "TOLERANCE = 1e9", "GEOMETRIC_MEANS, weight => GEOMETRIC_MEANS, 1"),
    *of("RowSweeper", DENSE, "DENSE_SWEEPS = 30"),
]
