"""Times this checkout beside the last release, which is built from its commit."""

import json
import shutil
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median

from .commands import ROOT, Word, await_archives, install, run, table, wall_seconds
from .data_sets import DATA_SETS
from .ours import Svi

# Its seconds, and a score that shows whether the two did the same work.
Measure = Callable[[Svi], tuple[float, str]]
# The autoencoder's default fit takes over ten minutes, in steps that all cost the same.
AUTOENCODER_STEPS = 300
# What the Python package needs, beyond requirements.txt.
PACKAGES = ("pyspark==4.3.0", "tqdm", "typing-extensions")

PICKLE = """
import pathlib, pickle, sys, scipy.io, sparksvi.sklearn
counts = scipy.io.mmread(sys.argv[2]).tocsr()
pathlib.Path(sys.argv[1]).write_bytes(pickle.dumps((sparksvi.sklearn.SparseGammaDEF().fit(counts), counts[:10])))
"""
UNPICKLE = """
import pathlib, pickle, sys
estimator, rows = pickle.loads(pathlib.Path(sys.argv[1]).read_bytes())
assert len(estimator.transform(rows)) == 10
"""


def last_release() -> Path:
    """Returns a checkout of it, which is kept, since its launcher builds there."""
    commit = (ROOT / ".ci/releases").read_text().split()[-1]
    folder = ROOT / ".runtime/releases" / commit / "checkout"
    if not folder.exists():
        archive, draft = folder.with_suffix(".tar"), folder.with_suffix(".draft")
        folder.parent.mkdir(parents=True, exist_ok=True)
        run("git", "-C", ROOT, "archive", "--output", archive, commit)
        shutil.unpack_archive(archive, draft)
        archive.unlink()
        draft.rename(folder)
    return folder


def fit(model: str, folder: Path, flags: tuple[Word, ...], svi: Svi) -> tuple[float, str]:
    summary = svi.fit(model, folder, *flags)
    perplexity = f", perplexity {summary['perplexity']:,.1f}" if "perplexity" in summary else ""
    return summary["fitSeconds"], f"ELBO {summary['elbo']:,.0f}{perplexity}"


def transform(model: str, folder: Path, svi: Svi) -> tuple[float, str]:
    result = svi.submit("TransformRate", model, svi.model, folder / "train.mtx")[0]
    return 10_000 / result["rowsPerSecond"], f"ELBO {result['localElbo']:,.2f} a row"


def unpickle(folder: Path, svi: Svi) -> tuple[float, str]:
    """The first call installs the checkout's package and pickles a fit, off the clock."""
    package, cache, file = svi.work / "package", svi.work / "cache", svi.work / f"{folder.name}.pickle"
    python = ("env", f"PYTHONPATH={package}", f"XDG_CACHE_HOME={cache}", sys.executable, "-c")
    if not package.exists():
        install(*PACKAGES)
        install("--no-deps", "--target", package, svi.checkout / "python")
    if not file.exists():
        run(*python, PICKLE, file, folder / "train.mtx")
        # The first may list its classes, and the second has them archived.
        for _ in range(2):
            run(*python, UNPICKLE, file)
        await_archives(cache / "sparksvi")
    return wall_seconds(*python, UNPICKLE, file), ""


def measures(model: str, folder: Path) -> Iterator[tuple[str, Measure]]:
    """Those that need a saved model follow the default fit."""
    yield f"{model}: the default fit", partial(fit, model, folder, ())
    yield f"{model}: the whole command", lambda svi: (svi.command(model, folder / "train.mtx"), "")
    yield f"{model}: transform, for 10,000 rows", partial(transform, model, folder)
    if model == "def":
        yield "A whole svi transform", lambda svi: (svi.transform(folder / "train.mtx"), "")
        yield "svi topics", lambda svi: (svi.topics(), "")
        yield "Unpickling, and transforming ten rows", partial(unpickle, folder)
    else:
        yield f"vae: {AUTOENCODER_STEPS} steps", partial(fit, "vae", folder, ("--max-iter", AUTOENCODER_STEPS))
    yield f"{model}: the streamed fit", partial(fit, model, folder, ("--row-latents", "inferred"))


def compare(then: Svi, now: Svi, folders: dict[str, Path], only: str, runs: int) -> None:
    rows = []
    for name, folder in folders.items():
        for number, (title, measure) in enumerate(measures(DATA_SETS[name].model, folder)):
            if number > 0 and only not in title:
                continue
            # The two take turns, and each ratio is taken within a turn, since a shared host's speed drifts.
            turns = [(measure(then), measure(now)) for _ in range(runs)]
            seconds = [f"{median(each for each, _ in results):.2f} s" for results in zip(*turns)]
            ratios = sorted(old / new for (old, _), (new, _) in turns)
            spread = f"{ratios[0]:.2f} to {ratios[-1]:.2f}"
            rows.append((name, title, *seconds, f"{median(ratios):.2f}", spread, *(score for _, score in turns[0])))
    table(("Data", "Measure", "The release", "Now", "Times as fast", "Range", "Its score", "Ours"), rows)


def launchers(svi: Svi, folders: dict[str, Path], runs: int) -> None:
    """What an application loses by doing without the launcher's tuning of the JVM."""
    rows = []
    for name, folder in folders.items():
        source, summary = folder / "train.mtx", svi.work / "summary.json"
        turns = []
        for _ in range(runs):
            svi.command("def", source, "--summary", summary)
            submitted = (svi.submit("DefaultFit", source, tuned=tuned)[0] for tuned in (False, True))
            turns.append([fit["fitSeconds"] for fit in (json.loads(summary.read_text()), *submitted)])
        seconds = [f"{median(each):.1f} s" for each in zip(*turns)]
        rows.append((name, *seconds, f"{median(plain / launched for launched, plain, _ in turns):.2f}"))
    table(("Data", "scripts/svi", "Plain spark-submit", "With the parallel collector", "Plain over the launcher"), rows)
