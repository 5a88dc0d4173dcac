"""Our whole default fit beside each peer's."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path
from statistics import median

from .commands import Json, middle, run
from .data_sets import DATA_SETS
from .ours import Svi
from .peers import PEERS

HEADER = ("Data", "Measure", "spark-svi", "Our whole command", "Peer", "Its iterations", "Its result")


def rows(svi: Svi, name: str, folder: Path, tools: Sequence[str], most_seconds: int, runs: int) -> list[list[str]]:
    """Returns a row of HEADER for each peer that suits the data."""
    model, has_test = DATA_SETS[name].model, (folder / "test.mtx").exists()
    suitable = [tool for tool in tools or DATA_SETS[name].strongest_peers if has_test or PEERS[tool].has_our_models]
    ours: list[Json] = []
    theirs: dict[str, list[Json]] = {tool: [] for tool in suitable}
    # The tools take turns, since a shared host's speed drifts.
    for _ in range(runs):
        ours.append(svi.fit(model, folder))
        for tool, fits in theirs.items():
            fits.append(json.loads(run(sys.executable, "-m", "svibench.peers", tool, model, folder, most_seconds)))
    return [[name, *row(ours, PEERS[tool].title, fits)] for tool, fits in theirs.items()]


def row(ours: Sequence[Json], peer: str, theirs: Sequence[Json]) -> list[str]:
    """A peer with our model is judged on the ELBO, which both maximize. The better score is in bold."""
    title, best = ("ELBO", max) if "elbo" in theirs[0] else ("Perplexity", min)

    def score(fits: Sequence[Json]) -> float:
        return median(fit[title.lower()] for fit in fits)

    def result(fits: Sequence[Json]) -> str:
        mark = "**" if score(fits) == best(score(ours), score(theirs)) else ""
        return f"{mark}{score(fits):,.0f}{mark} in {middle(fits, 'seconds', '.1f')} s"

    iterations = middle(theirs, "iterations", ",.0f")
    if any(fit["iterations"] < fit["of"] for fit in theirs):
        iterations += f" of {theirs[0]['of']:,}"
    return [title, result(ours), f"{middle(ours, 'commandSeconds', '.1f')} s", peer, iterations, result(theirs)]
