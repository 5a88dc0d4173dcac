"""Times a step of the papers' models as written in the model language, beside the built-in's."""

from .commands import ROOT, table
from .ours import Svi

SAMPLES = {"counts": "sotu", "bits": "fashion-mnist"}
ROWS = 1024


def steps(svi: Svi, most_rows: int) -> None:
    folders = (ROOT / "data" / name for name in SAMPLES.values())
    results = svi.submit("papers.TracedStep", *folders, min(ROWS, most_rows))
    rows = [
        (
            result["model"],
            f"`{SAMPLES[result['data']]}`",
            *(f"{result[key]:.1f} ms" for key in ("builtInMillis", "tracedMillis")),
            *(f"{result[key]:.2f}" for key in ("stepRatio", "passRatio")),
        )
        for result in results
    ]
    table(("Model and widths", "Data", "Built in", "In the language", "Ratio", "Ratio in the tasks alone"), rows)
