"""Races our default fit against each peer, and plots held-out perplexity against time."""

import json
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


def best(curve: Curve) -> Json:
    return min(curve, key=lambda point: point["perplexity"] if "perplexity" in point else -point["elbo"])


def our_seconds_to(goal: Json, ours: Curve) -> float:
    if "perplexity" in goal:
        points = [fit for fit in ours if fit["perplexity"] <= goal["perplexity"]]
    else:
        points = [point for point in ours[-1]["trace"] if point["elbo"] >= goal["elbo"]]
    return min((point["seconds"] for point in points), default=float("inf"))


def report(name: str, heats: Sequence[Heat]) -> None:
    fits = [curves[OURS][-1] for curves in heats]

    def cells(points: Sequence[Json]) -> list[str]:
        fields = (("iterations", ",.0f"), ("seconds", ".1f"), ("perplexity", ",.1f"), ("elbo", ".4g"))
        return [middle(points, field, form) for field, form in fields]

    rows = [[OURS, *cells(fits), "", "", "", ""]]
    for title in list(heats[0])[1:]:
        ends = [curves[title][-1] for curves in heats]
        bests = [best(curves[title]) for curves in heats]
        ratio = median(end["seconds"] / fit["seconds"] for end, fit in zip(ends, fits))
        reached = median(our_seconds_to(goal, curves[OURS]) for goal, curves in zip(bests, heats))
        its_best = middle(bests, "perplexity", ",.1f") or middle(bests, "elbo", ".4g")
        rows.append([title, *cells(ends), f"{ratio:.1f}x", its_best, middle(bests, "seconds", ".1f"), f"{reached:.1f}"])
        if ends[0]["iterations"] < ends[0]["of"]:
            rows[-1][1] += f" of {ends[0]['of']:,}"
    print(f"{name}: our whole command takes {middle(fits, 'commandSeconds', '.1f')} s.\n")
    header = ("Tool", "Iterations", "Seconds", "Perplexity", "ELBO", "Time over ours")
    table((*header, "Its best", "Its seconds to that", "Ours"), rows)


def plot(heats: dict[str, Heat], path: Path) -> None:
    """Draws a panel for each data set, whose curves must all have perplexities."""
    figure = Figure(figsize=(4.2 * len(heats), 4.6), layout="constrained")
    for panel, (name, curves) in zip(figure.subplots(1, len(heats), squeeze=False)[0], heats.items()):
        for title, curve in curves.items():
            style: Json = {"color": "black", "linewidth": 2.5, "zorder": 3} if title == OURS else {}
            seconds, perplexities = ([point[field] for point in curve] for field in ("seconds", "perplexity"))
            panel.plot(seconds, perplexities, marker=".", label=title, **style)
        lowest = min(best(curve)["perplexity"] for curve in curves.values())
        panel.set(title=name, xscale="log", xlabel="seconds", ylim=(0.97 * lowest, PLOTTED * lowest))
        panel.xaxis.set(major_locator=LogLocator(subs=(1, 3)), minor_formatter=NullFormatter())
        panel.xaxis.set_major_formatter(ScalarFormatter())
        panel.grid(alpha=0.3)
    figure.axes[0].set_ylabel("held-out perplexity")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2 * len(heats))
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": OURS}):
        figure.savefig(path, metadata={"Date": None})
