"""The parts of scripts/bench that need the peers' environment. It passes its options as one JSON object."""

import json
import sys
from pathlib import Path
from types import SimpleNamespace

from . import races, release
from .commands import ROOT, table
from .data_sets import DATA_SETS
from .environment import last_release
from .ours import Svi
from .peers import PEERS


def check_names(names: list[str], known: list[str], flag: str) -> None:
    for name in names:
        if name not in known:
            sys.exit(f"bench: {flag} has '{name}'. Choose from {', '.join(known)}.")


def prepare(options: SimpleNamespace, work: Path) -> dict[str, Path]:
    """Writes the data sets that were asked for, or else all that are at hand, and returns their folders."""
    check_names(options.sets, list(DATA_SETS), "--sets")
    data = Path(options.data or work)
    at_hand = [name for name, data_set in DATA_SETS.items() if (data / data_set.source).exists()]
    for name in options.sets:
        if name not in at_hand:
            sys.exit(f"bench: the data set '{name}' needs --data, a folder that has {DATA_SETS[name].source}.")
    folders = {name: work / name for name in options.sets or at_hand}
    for name, folder in folders.items():
        DATA_SETS[name].write(data, folder)
    return folders


def race_peers(options: SimpleNamespace, work: Path) -> None:
    check_names(options.tools, list(PEERS), "--tools")
    folders, svi = prepare(options, work), Svi(ROOT, work / "now")
    plotted = {}
    for name, folder in folders.items():
        race = (svi, DATA_SETS[name].model, folder, options.tools or list(PEERS), options.peer_seconds)
        heats = [races.heat(*race) for _ in range(options.runs)]
        races.report(name, heats)
        if (folder / "test.mtx").exists():
            plotted[name] = heats[0]
    if plotted:
        races.plot(plotted, Path(options.races_plot))
        print(f"Wrote {options.races_plot}.\n")


def race_release(options: SimpleNamespace, work: Path) -> None:
    folders = prepare(options, work)
    now, then = Svi(ROOT, work / "now"), Svi(last_release(), work / "then")
    release.compare_readme(now, then, options.runs)
    for name, folder in folders.items():
        release.compare(name, DATA_SETS[name].model, folder, now, then, options.runs)


def check_advi(options: SimpleNamespace, work: Path) -> None:
    # Imported late, so that JAX's threads are not there while the other parts are timed.
    from . import advi

    folders, svi = prepare(options, work), Svi(ROOT, work / "now")
    rows = [advi.compare(name, DATA_SETS[name].model, folder, svi, options.runs) for name, folder in folders.items()]
    table(advi.HEADER, rows)


def main(part: str, work: str, options: str) -> None:
    parts = {"peers": race_peers, "release": race_release, "advi": check_advi}
    parts[part](SimpleNamespace(**json.loads(options)), Path(work))


if __name__ == "__main__":
    main(*sys.argv[1:])
