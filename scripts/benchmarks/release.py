"""Times this checkout beside the last release, and the Estimator beside the command line."""

import json
from collections.abc import Sequence
from pathlib import Path
from statistics import median

from .commands import LOCAL, ROOT, Json, Word, middle, run, table
from .ours import Svi


def submit(svi: Svi, program: str, *arguments: Word) -> Json:
    """Runs a program of the examples on that checkout's jar, under spark-submit with none of our tuning."""
    home = Path(run(ROOT / "scripts/spark-home").strip())
    jars = ("--jars", svi.checkout / ".runtime/spark-svi.jar", ROOT / ".runtime/examples.jar")
    options = (*LOCAL, "--driver-memory", "4g", "--conf", "spark.ui.enabled=false")
    main = ("--class", f"sparksvi.examples.bench.{program}")
    return dict(json.loads(run(home / "bin/spark-submit", *options, *main, *jars, *arguments).splitlines()[-1]))


def ratio(above: Sequence[Json], below: Sequence[Json], field: str) -> str:
    return f"{median(one[field] / other[field] for one, other in zip(above, below)):.2f}x"


def compare(name: str, model: str, folder: Path, now: Svi, then: Svi, runs: int) -> None:
    rows = folder / "train.mtx"

    def measure(svi: Svi) -> Json:
        return svi.fit(model, folder) | submit(svi, "TransformRate", model, svi.model, rows)

    heats = [(measure(then), measure(now), submit(now, "PlainFit", model, rows)) for _ in range(runs)]
    old, new, plain = zip(*heats)
    fields = {"fitSeconds": ".1f", "perplexity": ",.1f", "elbo": ".4g", "rowsPerSecond": ",.0f", "localElbo": ".2f"}
    table(
        (name, "Seconds to fit", "Perplexity", "ELBO", "transform: rows a second", "Local ELBO a row"),
        [
            (title, *(middle(points, field, form) for field, form in fields.items()))
            for title, points in (("The last release", old), ("Now", new), ("Now, as an Estimator", plain))
        ],
    )
    print(f"The fit is {ratio(old, new, 'fitSeconds')} as fast as it was,", end=" ")
    print(f"and transform {ratio(new, old, 'rowsPerSecond')}.")
    print(f"The Estimator takes {ratio(plain, new, 'fitSeconds')} as long as the command line.\n")


def compare_readme(now: Svi, then: Svi, runs: int) -> None:
    old, new = zip(*([{"seconds": svi.command("def", ROOT / "data/sotu")} for svi in (then, now)] for _ in range(runs)))
    print(f"The README's command takes {middle(new, 'seconds', '.1f')} s, and took {middle(old, 'seconds', '.1f')} s:")
    print(f"{ratio(old, new, 'seconds')} as fast.\n")
