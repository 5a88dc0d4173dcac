"""Races our default fit against each peer, and plots held-out perplexity against time."""

import json
import math
import sys
from collections.abc import Sequence
from pathlib import Path
from statistics import median

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, ScalarFormatter

from .commands import Json, middle, run, table
from .ours import Svi
from .peers import PEERS

Curve = list[Json]
# One run of every tool on one data set, by the tools' titles.
Heat = dict[str, Curve]
OURS = "spark-svi"
MEASURES = {"perplexity": ",.1f", "elbo": ".4g"}
# A fit has no prediction until it ends, so our curve is of whole fits with these limits, and then the default.
STEP_LIMITS = (5, 20)
# A plot shows perplexities up to this many times the best.
PLOTTED = 1.8


def heat(svi: Svi, model: str, folder: Path, peers: Sequence[str], most_seconds: float) -> Heat:
    has_test = (folder / "test.mtx").exists()
    short_fits = [svi.fit(model, folder, "--max-iter", limit) for limit in STEP_LIMITS if has_test]
    curves = {OURS: [*short_fits, svi.fit(model, folder)]}
    for name in peers:
        if has_test or PEERS[name].has_our_models:
            lines = run(sys.executable, "-m", "benchmarks.peers", name, model, folder, most_seconds)
            curves[PEERS[name].title] = [json.loads(line) for line in lines.splitlines()]
    return curves


def best(curve: Curve, measure: str) -> Json:
    return (max if measure == "elbo" else min)(curve, key=lambda point: point[measure])


def our_seconds_to(goal: Json, measure: str, ours: Curve) -> float:
    """The trace's points are noisy and leave out idle factors, so they count only if the fit ends as high."""
    default = ours[-1]
    if measure == "perplexity":
        points = [fit for fit in ours if fit["perplexity"] <= goal["perplexity"]]
    else:
        points = [point for point in default["trace"] if min(point["elbo"], default["elbo"]) >= goal["elbo"]]
    return min((point["seconds"] for point in points), default=math.inf)


def end_row(title: str, heats: Sequence[Heat]) -> list[str]:
    ends = [curves[title][-1] for curves in heats]
    iterations = middle(ends, "iterations", ",.0f")
    if title != OURS and any(end["iterations"] < end["of"] for end in ends):
        iterations += f" of {ends[0]['of']:,}"
    scores = [middle(ends, measure, form) for measure, form in MEASURES.items()]
    ratio = median(end["seconds"] / curves[OURS][-1]["seconds"] for end, curves in zip(ends, heats))
    return [title, iterations, middle(ends, "seconds", ".1f"), *scores, f"{ratio:.1f}x"]


def best_row(title: str, measure: str, heats: Sequence[Heat]) -> list[str]:
    goals = [best(curves[title], measure) for curves in heats]
    ours = [our_seconds_to(goal, measure, curves[OURS]) for goal, curves in zip(goals, heats)]
    theirs = [title, measure, middle(goals, measure, MEASURES[measure]), middle(goals, "seconds", ".1f")]
    if math.isinf(median(ours)):
        return [*theirs, "not reached", ""]
    ratio = median(goal["seconds"] / seconds for goal, seconds in zip(goals, ours))
    return [*theirs, f"{median(ours):.1f}", f"{ratio:.1f}x"]


def report(name: str, heats: Sequence[Heat]) -> None:
    """Prints where each tool ends, and then how soon we match each peer's best."""
    fits = [curves[OURS][-1] for curves in heats]
    print(f"{name}: our whole command takes {middle(fits, 'commandSeconds', '.1f')} s.\n")
    table(
        ("Tool", "Iterations", "Seconds", "Perplexity", "ELBO", "Time over ours"),
        [end_row(title, heats) for title in heats[0]],
    )
    table(
        ("Peer", "Measure", "Its best", "Its seconds to that", "Ours", "Ratio"),
        [
            best_row(title, measure, heats)
            for title, curve in heats[0].items()
            for measure in MEASURES
            if title != OURS and measure in curve[0]
        ],
    )


def plot(heats: dict[str, Heat], path: Path) -> None:
    """Draws a panel for each data set, whose curves must all have perplexities."""
    figure = Figure(figsize=(2 + 4.2 * len(heats), 5.6), layout="constrained")
    for panel, (name, curves) in zip(figure.subplots(1, len(heats), squeeze=False)[0], heats.items()):
        for title, curve in curves.items():
            style: Json = {"color": "black", "linewidth": 2.5, "zorder": 3} if title == OURS else {}
            seconds, perplexities = ([point[field] for point in curve] for field in ("seconds", "perplexity"))
            panel.plot(seconds, perplexities, marker=".", label=title, **style)
        lowest = min(best(curve, "perplexity")["perplexity"] for curve in curves.values())
        panel.set(title=name, xscale="log", xlabel="seconds", ylim=(0.97 * lowest, PLOTTED * lowest))
        panel.xaxis.set(major_locator=LogLocator(subs=(1, 3)), minor_formatter=NullFormatter())
        panel.xaxis.set_major_formatter(ScalarFormatter())
        panel.grid(alpha=0.3)
    figure.axes[0].set_ylabel("held-out perplexity")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2 * len(heats))
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": OURS}):
        figure.savefig(path, metadata={"Date": None})
