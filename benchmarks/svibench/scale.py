"""How a fit's cost grows with its rows, its memory and its partitions."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from statistics import linear_regression

from .commands import Json, Word, run, table
from .ours import CLUSTER, Svi

EXECUTORS = 2
WORDS = 50_000
MEGABYTE = 1 << 20
# Each task also infers this many rows of minibatch 0, or all that it has of them.
PROBE_ROWS = 512
STEP_DOCUMENTS = 200_000
# These are PARTITIONS:MINIBATCHES. The model is fitted to the first lot, and checked on the others.
CALIBRATION = ("2:60", "2:20", "2:8", "8:15", "48:15", "256:15")
CHECKS = ("2:30", "16:30", "128:30")
LINKED_CHECKS = ("2:30", "16:30")
LINK_MEGABITS = 500
# Steps of two partitions are so short that a busy host can double them, so those runs are repeated.
SHORT_RUNS = 3


@contextmanager
def cluster(heap: str, *flags: Word) -> Iterator[list[Word]]:
    """Gives spark-submit's arguments for two executors of one core."""
    master = run(CLUSTER, "start", "--memory", heap, *flags).strip()
    settings = ("spark.scheduler.minRegisteredResourcesRatio=1", "spark.executor.extraJavaOptions=-XX:+UseParallelGC")
    try:
        yield [
            *("--master", master, "--total-executor-cores", EXECUTORS, "--executor-memory", heap),
            *(word for setting in settings for word in ("--conf", setting)),
        ]
    finally:
        run(CLUSTER, "stop")


def report_fits(fits: dict[str, Json]) -> None:
    forms = {"fitSeconds": ".1f", "converged": "", "passes": ".2f", "perplexity": ",.0f", "packedMB": ",.0f"}
    forms |= {"driverPeakMB": ",.0f", "executorsPeakMB": ",.0f", "recovered": ""}
    table(("Fit", *forms), [(name, *(format(fit[key], forms[key]) for key in forms)) for name, fit in fits.items()])
    for name, fit in fits.items():
        print(f"{name}, seconds by phase: {fit['secondsByPhase']}")
    print(flush=True)


def rows(svi: Svi, most_rows: int) -> None:
    sizes = dict.fromkeys(min(size, most_rows) for size in (200_000, 2_000_000))
    report_fits({f"{size:,}": svi.submit("PlantedFit", size)[0] for size in sizes})


def memory(svi: Svi, most_rows: int) -> None:
    fits, size = {}, min(10_000_000, most_rows)
    for heap in ("2g", "1g"):
        with cluster(heap) as spark:
            fits[f"{size:,} in two heaps of {heap}"] = svi.submit("PlantedFit", size, spark=spark)[0]
    report_fits(fits)


def groups(svi: Svi, most_rows: int) -> None:
    forms = {"rows": ",", "fitSeconds": ".0f", "passes": "", "converged": "", "worstError": ".1f"}
    forms |= {"largestJobMB": ".1f", "toDriverMB": ".0f"}
    with cluster("2g") as spark:
        sizes = dict.fromkeys(min(size, most_rows) for size in (5_000_000, 50_000_000))
        fits = [svi.submit("GroupedFit", size, spark=spark)[0] for size in sizes]
    table(tuple(forms), [[format(fit[key], forms[key]) for key in forms] for fit in fits])


def rows_inferred(step: Json) -> float:
    return step["rowsPerStep"] + min(step["rowsPerStep"], PROBE_ROWS * step["partitions"])


@dataclass(frozen=True)
class CostModel:
    """The seconds of a streamed step. All but the first are of one core, of which each executor has one."""

    fixed: float
    row: float
    task: float
    shuffled_megabyte: float

    @staticmethod
    def fitted_to(steps: Sequence[Json]) -> "CostModel":
        few = [step for step in steps if step["partitions"] == EXECUTORS]
        slope, fixed = linear_regression([rows_inferred(step) for step in few], [step["stepSeconds"] for step in few])
        many = [step for step in steps if step not in few]
        tasks = [(step["partitions"] - EXECUTORS) / EXECUTORS for step in many]
        rest = [(step["stepSeconds"] - fixed - slope * rows_inferred(step)) / n for step, n in zip(many, tasks)]
        megabyte, task = linear_regression([step["shuffledMB"] / EXECUTORS / n for step, n in zip(many, tasks)], rest)
        return CostModel(fixed, EXECUTORS * slope, task, megabyte)

    def seconds(self, step: Json, megabits: float) -> float:
        work = self.row * rows_inferred(step) + self.task * (step["partitions"] - EXECUTORS)
        work += self.shuffled_megabyte * step["shuffledMB"]
        # The driver sends each piece of the broadcast to one executor or to both. Each executor keeps half its pieces.
        sent = 1.5 * 4 * WORDS * step["liveTopics"] / MEGABYTE + step["toDriverMB"] + step["shuffledMB"] / 4
        return self.fixed + work / EXECUTORS + sent * MEGABYTE * 8 / (megabits * 1e6)


def time_steps(svi: Svi, ways: Sequence[str], *flags: Word) -> list[Json]:
    """Returns the run of median time for each way."""
    turns = [*ways, *[way for way in ways if way.startswith(f"{EXECUTORS}:")] * (SHORT_RUNS - 1)]
    with cluster("3g", *flags) as spark:
        runs = svi.submit("StepCost", svi.work / "planted-model", STEP_DOCUMENTS, *turns, spark=spark)
    by_way = ([step for turn, step in zip(turns, runs) if turn == way] for way in ways)
    return [sorted(own, key=lambda step: step["stepSeconds"])[len(own) // 2] for own in by_way]


def exchange(svi: Svi) -> None:
    steps = time_steps(svi, (*CALIBRATION, *CHECKS))
    linked = time_steps(svi, LINKED_CHECKS, "--rate", f"{LINK_MEGABITS}mbit")
    model = CostModel.fitted_to(steps[: len(CALIBRATION)])
    uses = ["calibrates"] * len(CALIBRATION) + ["checks"] * len(CHECKS) + [f"{LINK_MEGABITS} Mb/s"] * len(linked)
    lines = []
    for use, step in zip(uses, steps + linked):
        predicted = model.seconds(step, LINK_MEGABITS if step in linked else float("inf"))
        measured = (f"{step[key]:.2f}" for key in ("toDriverMB", "shuffledMB", "driverSeconds", "stepSeconds"))
        error = f"{predicted / step['stepSeconds'] - 1:+.0%}"
        lines.append((use, step["partitions"], step["rowsPerStep"], *measured, f"{predicted:.2f}", error))
    table(("Run", "Partitions", "Rows", "MB to the driver", "MB shuffled", "Driver", "Step", "Model", "Error"), lines)
    print(f"{model}\n")
