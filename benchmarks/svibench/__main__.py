"""Times spark-svi on two cores, and prints Markdown. Run it with nothing else running.

peers     the manual's table: default fits beside the strongest peers. This is the default
release   fits, transform, svi topics and an unpickled estimator, beside the last release's
submit    the DEF's Estimator under a plain spark-submit, beside the launcher
ablation  the DEF without each rule and constant of its starts, beside the spread over seeds
reading   a large file of each main kind, beside the last release and at ten times the size
serving   the core jar as it scores one document at a time
traced    a step of the DEF and the beta-gamma model as written in the language, beside the built-in's
logistic  the posterior of a logistic regression, beside NumPyro's full-rank guide and MLlib's point estimate
groups    a regression with groups on 5,000,000 and 50,000,000 rows, on a standalone cluster
mixed     two mixed models with crossed groups, beside lme4
crossed   a million rows of users crossed with items, beside GPBoost
crossed-large
          1,000,000 and 10,000,000 such rows through svi fit, in a heap of 4 GB
advi      our ADVI's ELBO beside NumPyro's by the same recipe, with a seed for each run
scale     default fits of 200,000 and 2,000,000 planted documents
memory    10,000,000 of them on a standalone cluster, in heaps of two sizes
exchange  a step's time and traffic from 2 to 256 partitions and over limited links, as root
"""

import argparse
import os
import platform
import re
import sys
import tempfile
from collections.abc import Callable, Collection
from pathlib import Path

from . import ablation, crossed, logistic, mixed, race, reading, release, scale, serving, traced
from .commands import ROOT, install, run, table
from .data_sets import DATA_SETS, MANUAL, SAMPLES
from .ours import Svi
from .peers import PEERS

PEER_PACKAGES = ("--requirement", ROOT / "benchmarks/peers.txt")


class Bench:
    def __init__(self, options: argparse.Namespace, work: Path) -> None:
        self.options = options
        self.work = work
        self.svi = Svi(ROOT, work / "now")

    def folder(self, name: str) -> Path:
        """Writes a data set, the first time that it is asked for."""
        folder, data_set, data = self.work / name, DATA_SETS[name], self.options.data or self.work
        if not (data / data_set.source).exists():
            sys.exit(f"bench: the data set '{name}' needs --data, a folder that has {data_set.source}.")
        if not folder.exists():
            data_set.write(data, folder, self.options.rows)
        return folder

    def folders(self, by_default: list[str]) -> dict[str, Path]:
        return {name: self.folder(name) for name in self.options.sets or by_default}

    def ablation(self) -> None:
        ablation.ablate(self.svi, self.folder, self.options.sets, self.options.only, self.options.runs)

    def peers(self) -> None:
        options, folders = self.options, self.folders(MANUAL if self.options.data else SAMPLES)
        install(*PEER_PACKAGES)
        rows = []
        for name, folder in folders.items():
            rows += race.rows(self.svi, name, folder, options.tools, options.peer_seconds, options.runs)
        table(race.HEADER, rows)

    def release(self) -> None:
        folders, checkout = self.folders(SAMPLES), release.last_release()
        release.compare(Svi(checkout, self.work / "then"), self.svi, folders, self.options.only, self.options.runs)

    def reading(self) -> None:
        reading.compare(Svi(release.last_release(), self.work / "then"), self.svi, self.work, self.options.runs)

    def logistic(self) -> None:
        install("--constraint", ROOT / "benchmarks/peers.txt", "numpyro", "optax")
        logistic.race(self.svi, self.options.rows, self.options.runs)

    def crossed(self) -> None:
        install("--constraint", ROOT / "benchmarks/peers.txt", "gpboost")
        crossed.race(self.svi, self.options.rows, self.options.runs)

    def advi(self) -> None:
        folders = self.folders(SAMPLES)
        install(*PEER_PACKAGES)
        # Imported late, so that JAX's threads are not there while the other parts are timed.
        from . import advi

        table(advi.HEADER, [advi.compare(name, folders[name], self.svi, self.options.runs) for name in folders])


PARTS: dict[str, Callable[[Bench], None]] = {
    "peers": Bench.peers,
    "release": Bench.release,
    "submit": lambda bench: release.launchers(bench.svi, bench.folders(["sotu"]), bench.options.runs),
    "ablation": Bench.ablation,
    "reading": Bench.reading,
    "serving": lambda bench: serving.latency(bench.svi),
    "traced": lambda bench: traced.steps(bench.svi, bench.options.rows),
    "logistic": Bench.logistic,
    "groups": lambda bench: scale.groups(bench.svi, bench.options.rows),
    "mixed": lambda bench: mixed.race(bench.svi, bench.options.data, bench.options.rows, bench.options.runs),
    "crossed": Bench.crossed,
    "crossed-large": lambda bench: crossed.large(bench.svi, bench.options.rows),
    "advi": Bench.advi,
    "scale": lambda bench: scale.rows(bench.svi, bench.options.rows),
    "memory": lambda bench: scale.memory(bench.svi, bench.options.rows),
    "exchange": lambda bench: scale.exchange(bench.svi),
}


def hardware() -> str:
    info = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
    name = re.search(r"model name\s*: (.*)", info)
    vectors = next((f", {label}" for flag, label in (("avx512f", "AVX-512"), ("avx2", "AVX2")) if flag in info), "")
    java = run("java", "--version").splitlines()[0]
    return f"{name[1] if name else platform.processor()}, {os.cpu_count()} cores{vectors}; {java}"


def one_of(known: Collection[str]) -> Callable[[str], str]:
    def check(name: str) -> str:
        if name not in known:
            raise argparse.ArgumentTypeError(f"'{name}' is not one of {', '.join(known)}")
        return name

    return check


def some_of(known: Collection[str]) -> Callable[[str], list[str]]:
    return lambda names: [one_of(known)(name) for name in names.split(",")]


def count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError(f"it must be at least 1, but is {text}")
    return int(text)


def main() -> None:
    parser = argparse.ArgumentParser("scripts/bench", None, __doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("parts", nargs="*", type=one_of(PARTS), metavar="PART")
    add("--data", type=Path, help="a folder of data sets, laid out as benchmarks/README.md says")
    add("--sets", type=some_of(DATA_SETS), default=[], help=f"some of {','.join(DATA_SETS)}")
    add("--tools", type=some_of(PEERS), default=[], help=f"in place of the strongest, some of {','.join(PEERS)}")
    add("--only", default="", help="only the ablations or the release's measures whose titles have this text")
    add("--peer-seconds", type=count, default=900, help="about how long one peer may fit (default: 900)")
    add("--runs", type=count, default=1, help="the runs behind each median (default: 1)")
    add("--rows", type=count, default=sys.maxsize, help="take only so many rows of each data set, for a trial")
    options = parser.parse_args()

    with tempfile.TemporaryDirectory(prefix="svi-bench-") as work:
        print(f"{hardware()}.\n")
        bench = Bench(options, Path(work))
        for part in dict.fromkeys(options.parts or ["peers"]):
            PARTS[part](bench)


if __name__ == "__main__":
    main()
