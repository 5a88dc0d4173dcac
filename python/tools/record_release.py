"""Records the installed release for test_releases.py: pickles of its estimators, and the names that it promised.

python python/tools/record_release.py COMMIT
"""

import pickle
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import sparksvi
from sparksvi import ml, sklearn

CHECKOUT = Path(__file__).resolve().parents[2]


def names() -> Iterator[str]:
    for module in (sparksvi, ml, sklearn):
        for name in module.__all__:
            yield f"python {module.__name__}.{name}\n"
            member = getattr(module, name)
            ours = [base for base in getattr(member, "__mro__", []) if base.__module__.startswith("sparksvi")]
            for attribute in sorted({each for base in ours for each in vars(base) if not each.startswith("_")}):
                yield f"python {module.__name__}.{name}.{attribute}\n"


def main() -> None:
    folder = CHECKOUT / "python/tests/released" / sparksvi.__version__
    folder.mkdir(parents=True)
    promised = [str(CHECKOUT / ".ci/promised"), "names", sys.argv[1]]
    (folder / "names.txt").write_text(subprocess.check_output(promised, input="".join(names()), text=True))

    rates = np.tile(np.repeat([[4, 0.1], [0.1, 4]], 4, axis=1), (20, 1))
    counts = pd.DataFrame(np.random.default_rng(1).poisson(rates), columns=list("abcdefgh"))
    records = []
    for estimator in (sklearn.SparseGammaDEF(layers=[2, 1]), sklearn.BetaGammaFactorization(2, binarize=0)):
        estimator.fit(counts)
        rows = counts.to_dict("list")
        records.append({"estimator": estimator, "rows": rows, "predictions": estimator.reconstruct(counts)})
    (folder / "estimators.pickle").write_bytes(pickle.dumps(records))


if __name__ == "__main__":
    main()
