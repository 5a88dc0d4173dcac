"""Races lme4 to the estimates of two mixed models with crossed groups, on data sets that come with it."""

import shutil
import sys
from collections import defaultdict
from pathlib import Path
from statistics import median

import pandas as pd

from .commands import Json, run, table
from .ours import Svi

MODELS = {
    "InstEval": ("y ~ service + (1 | s) + (1 | d) + (1 | dept)", "gaussian"),
    "VerbAgg": ("r2 ~ Anger + Gender + btype + situ + (1 | id) + (1 | item)", "binomial"),
}
QUICK = "optimizer = 'nloptwrap', calc.derivs = FALSE"
LOOSE = f"{QUICK}, optCtrl = list(xtol_rel = 1e-5, xtol_abs = 1e-5, ftol_abs = 1e-5)"
# The first are lme4's defaults, whose estimates are the reference.
SETTINGS = {
    "gaussian": {"defaults": "", "no derivatives": QUICK, "also loose tolerances": LOOSE},
    "binomial": {"defaults": "", "nloptwrap, no derivatives": QUICK, "also loose tolerances": LOOSE}
    | {"nAGQ = 0": f"{QUICK}, nAGQ = 0"},
}
TIMES = ("firstSeconds", "laterSeconds")
# Other settings give the defaults' answers if they are this near, in standard errors and as a share of them.
SAME_MEAN = 0.05
SAME_ERROR = 0.02
HEADER = ("Data", "Tool", "First fit (ours over it)", "Later fit (ours over it)", "Worst mean", "Deviations", "Check")


def lme4(file: Path, formula: str, family: str, settings: str) -> Json:
    fit: Json = defaultdict(dict)
    for line in run("Rscript", Path(__file__).with_name("lme4_peer.R"), file, formula, family, settings).splitlines():
        kind, name, value = line.split("\t")
        fit[kind][name] = float(value)
    return {**fit, **fit["time"]}


def distance(fit: Json, reference: Json) -> tuple[float, float, float]:
    """Returns the worst coefficient's error in standard errors, and the range of its own over them."""
    errors = reference["error"]
    ratios = [fit["error"][name] / errors[name] for name in errors]
    worst = max(abs(fit["mean"][name] - reference["mean"][name]) / errors[name] for name in errors)
    return worst, min(ratios), max(ratios)


def compare(svi: Svi, name: str, file: Path, runs: int) -> list[tuple[str, ...]]:
    formula, family = MODELS[name]
    fits: dict[str, list[Json]] = defaultdict(list)
    for _ in range(runs):
        fits["spark-svi"] += svi.submit("MixedRace", file, formula, family)
        for label, settings in SETTINGS[family].items():
            fits[f"lme4, {label}"].append(lme4(file, formula, family, settings))
    ours, reference = fits["spark-svi"][0], fits["lme4, defaults"][0]
    found = ours["parameters"]
    ours |= {"mean": {key: found[key][0] for key in found}, "error": {key: found[key][1] for key in found}}
    held = sum(found[key][2] <= value <= found[key][3] for key, value in reference["deviation"].items())
    own_seconds = [median(fit[key] for fit in fits["spark-svi"]) for key in TIMES]

    lines = []
    for tool, results in fits.items():
        seconds = [median(fit[key] for fit in results) for key in TIMES]
        times = (f"{each:.2f} s ({own / each:.2f})" for each, own in zip(seconds, own_seconds))
        worst, low, high = distance(results[0], reference)
        if tool == "spark-svi":
            check = f"holds {held} of lme4's {len(reference['deviation'])} group deviations"
            check += "" if ours["converged"] else ", not converged"
        else:
            check = "same answers" if worst <= SAME_MEAN and max(1 - low, high - 1) <= SAME_ERROR else "other answers"
        lines.append((name, tool, *times, f"{worst:.2f}", f"{low:.2f} to {high:.2f}", check))
    return lines


def race(svi: Svi, data: Path | None, most_rows: int, runs: int) -> None:
    if shutil.which("Rscript") is None:
        sys.exit("bench: the part 'mixed' needs R with lme4, which Debian has as r-cran-lme4.")
    lines = []
    for name in MODELS:
        file = svi.work / f"{name}.csv"
        if data is None:
            run("Rscript", "-e", f"write.csv(lme4::{name}, commandArgs(TRUE)[1], row.names = FALSE)", file)
        rows = pd.read_csv(file if data is None else data / "mixed" / f"{name}.csv.gz")
        rows.sample(min(most_rows, len(rows)), random_state=0).sort_index().to_csv(file, index=False)
        lines += compare(svi, name, file, runs)
    table(HEADER, lines)
