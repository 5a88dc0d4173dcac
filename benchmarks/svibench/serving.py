"""Times the core's jar as it scores documents one at a time."""

import numpy as np
from sklearn.datasets import load_svmlight_file

from .commands import ROOT, run, table
from .ours import Svi

CORPUS = ROOT / "data/sotu"
WORDS = 200
DOCUMENTS = 1000


def documents() -> list[str]:
    """Cuts the sample corpus into equal pieces. The model knows every word, so none is skipped for free."""
    counts = load_svmlight_file(CORPUS / "passages.svm.gz", zero_based=False)[0]
    vocabulary = np.array((CORPUS / "vocab.txt").read_text().split())
    tokens = np.repeat(vocabulary[counts.indices], counts.data.astype(int))
    return [" ".join(words) for words in tokens[: WORDS * DOCUMENTS].reshape(DOCUMENTS, WORDS)]


def latency(svi: Svi) -> None:
    svi.command("def", CORPUS)
    file = svi.work / "documents.txt"
    file.write_text("\n".join(documents()))
    run(ROOT / "scripts/experiment", "--build")
    jars = f"{ROOT}/spark-svi-core/target/spark-svi-core.jar:{ROOT}/.runtime/benchmarks.jar"
    rows = []
    for kernels, options in (("Vector", ["--add-modules=jdk.incubator.vector"]), ("Scalar", [])):
        times = run("java", *options, "-cp", jars, "sparksvi.benchmarks.ServingTime", svi.model, file).split()
        rows.append((kernels, *(f"{float(time):.2f} ms" for time in times)))
    table(("Kernels", f"A document of {WORDS} words", "99th percentile"), rows)
