"""How a fit's cost grows with its rows, its memory and its partitions. This needs only the standard library."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import linear_regression, median

from .commands import LOCAL, ROOT, Json, Word, run, table
from .environment import last_release

CLUSTER = ROOT / "scripts/cluster"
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


def submit(checkout: Path, program: str, *arguments: Word, spark: Sequence[Word] = LOCAL) -> list[Json]:
    """Runs a program of the examples on that checkout's jar, and returns its lines of JSON."""
    home = Path(run(ROOT / "scripts/spark-home").strip())
    where: list[Word] = ["env", "SPARK_LOCAL_IP=127.0.0.1"] if spark == LOCAL else [CLUSTER, "run"]
    quiet = ROOT / "spark-svi/src/main/resources/sparksvi/cli/quiet-log4j2.properties"
    driver = ("--driver-memory", "4g", "--driver-java-options", f"-XX:+UseParallelGC -Dlog4j.configurationFile={quiet}")
    jars = ("--jars", checkout / ".runtime/spark-svi.jar", ROOT / ".runtime/examples.jar")
    main = ("--conf", "spark.ui.enabled=false", "--class", f"sparksvi.examples.bench.{program}")
    lines = run(*where, home / "bin/spark-submit", *spark, *driver, *main, *jars, *arguments).splitlines()
    return [json.loads(line) for line in lines if line.startswith("{")]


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


def rows(runs: int) -> None:
    release = last_release()
    run(release / "scripts/svi", "--help")
    cases = {"The last release, 200,000": (release, 200_000)}
    cases |= {f"{size:,}": (ROOT, size) for size in (200_000, 2_000_000)}
    heats = [[submit(checkout, "PlantedFit", size)[0] for checkout, size in cases.values()] for _ in range(runs)]
    report_fits(dict(zip(cases, heats[0])))
    seconds = [[fit["fitSeconds"] for fit in heat] for heat in heats]
    print(f"The fit is {median(then / now for then, now, _ in seconds):.2f}x as fast as the release's.")
    print(f"Ten times the rows take {median(more / now for _, now, more in seconds):.2f}x as long.\n")


def memory() -> None:
    fits = {}
    for heap in ("2g", "1g"):
        with cluster(heap) as spark:
            fits[f"10,000,000 in two heaps of {heap}"] = submit(ROOT, "PlantedFit", 10_000_000, spark=spark)[0]
    report_fits(fits)


def entries(counts: Path) -> None:
    cost = submit(ROOT, "EntryCost", counts)[0]
    print(f"A non-zero costs a core {cost['planted']:.0f} ns on the planted corpus,", end=" ")
    print(f"and {cost['table']:.0f} ns on {counts.parent.name}: {cost['planted'] / cost['table']:.2f}x.\n")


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


def time_steps(work: Path, ways: Sequence[str], *flags: Word) -> list[Json]:
    """Returns the run of median time for each way."""
    turns = [*ways, *[way for way in ways if way.startswith(f"{EXECUTORS}:")] * (SHORT_RUNS - 1)]
    with cluster("3g", *flags) as spark:
        runs = submit(ROOT, "StepCost", work / "planted-model", STEP_DOCUMENTS, *turns, spark=spark)
    by_way = ([step for turn, step in zip(turns, runs) if turn == way] for way in ways)
    return [sorted(own, key=lambda step: step["stepSeconds"])[len(own) // 2] for own in by_way]


def exchange(work: Path) -> None:
    steps = time_steps(work, (*CALIBRATION, *CHECKS))
    linked = time_steps(work, LINKED_CHECKS, "--rate", f"{LINK_MEGABITS}mbit")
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
