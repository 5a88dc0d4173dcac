"""The topic models and factorizations that a user might pick instead. Each has 100 topics, and takes sparse counts."""

import json
import tempfile
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import tomotopy
from hpfrec import HPF
from scipy.io import mmwrite
from scipy.sparse import coo_matrix
from sklearn.decomposition import LatentDirichletAllocation, non_negative_factorization
from sklearn.exceptions import ConvergenceWarning

from .commands import LOCAL, ROOT, Json, run
from .course import THREADS, TOPICS, Course
from .scores import Matrix, exported_perplexity, perplexity, smoothed_perplexity

SWEEPS = 1000
# The width of our top layer. The pachinko model's time grows in proportion to it.
SUPER_TOPICS = 15


def tomotopy_lda(course: Course) -> None:
    """With tomotopy's own priors, of which it learns the rows' as it goes."""
    model = tomotopy.LDAModel(k=TOPICS, seed=1)
    sample(course, model, "get_topic_dist")


def tomotopy_pachinko(course: Course) -> None:
    model = tomotopy.PAModel(k1=SUPER_TOPICS, k2=TOPICS, seed=1)
    sample(course, model, "get_sub_topic_dist")


def sample(course: Course, model: Any, mix_method: str) -> None:
    """It scores the sampler's last state, which is what tomotopy gives its users."""
    rows, columns = course.train.shape
    tokens = np.repeat(course.train.indices, course.train.data).astype(str)
    lengths = course.train.sum(axis=1)
    for words in np.split(tokens, np.cumsum(lengths)[:-1]):
        if len(words) > 0:
            model.add_doc(words.tolist())

    def score() -> Json:
        seen = np.array([model.get_topic_word_dist(topic) for topic in range(TOPICS)], dtype=float)
        # A word that never came up gets the prior's part, as does any word that a topic lacks.
        topics = np.repeat(seen.min(axis=1, keepdims=True), columns, axis=1)
        topics[:, [int(word) for word in model.used_vocabs]] = seen
        mixes = np.array([getattr(document, mix_method)() for document in model.docs], dtype=float)
        every_mix = np.tile(mixes.mean(axis=0), (rows, 1))
        every_mix[lengths > 0] = mixes
        return {"perplexity": perplexity(every_mix, topics, course.held_out)}

    warnings.filterwarnings("ignore", "The training result may differ")
    course.follow(10, SWEEPS, lambda sweeps: model.train(sweeps, workers=THREADS), score)


def sklearn_nmf(course: Course) -> None:
    """Multiplicative updates under the KL loss, from the SVD start that is scikit-learn's default."""
    counts = course.train.astype(np.float32)
    factors: list[Matrix] = []

    def advance(iterations: int) -> None:
        factors[:] = non_negative_factorization(
            counts,
            *factors,
            n_components=TOPICS,
            init="custom" if factors else "nndsvda",
            solver="mu",
            beta_loss="kullback-leibler",
            max_iter=iterations,
            tol=0,
            random_state=0,
        )[:2]

    def score() -> Json:
        return {"perplexity": smoothed_perplexity(factors[0], factors[1], course.train, course.held_out)}

    warnings.simplefilter("ignore", ConvergenceWarning)
    course.follow(4, 200, advance, score)


def sklearn_lda(course: Course) -> None:
    """Online variational Bayes. Inferring the rows' mixes for a score is off the clock."""
    counts = course.train.astype(np.float32)
    model = LatentDirichletAllocation(
        TOPICS,
        doc_topic_prior=0.1,
        batch_size=1024,
        total_samples=counts.shape[0],
        n_jobs=THREADS,
        random_state=0,
    )

    def advance(passes: int) -> None:
        for _ in range(passes):
            model.partial_fit(counts)

    def score() -> Json:
        topics = model.components_ / model.components_.sum(axis=1, keepdims=True)
        return {"perplexity": perplexity(model.transform(counts), topics, course.held_out)}

    course.follow(1, 30, advance, score)


def hpfrec(course: Course) -> None:
    """Full-batch coordinate ascent, with the priors of Gopalan, Hofman and Blei that are its defaults."""
    counts = coo_matrix(course.train, dtype=np.float32)

    def fit(iterations: int) -> tuple[float, Json]:
        model = HPF(k=TOPICS, maxiter=iterations, check_every=None, ncores=THREADS, verbose=False, random_seed=1)
        started = time.perf_counter()
        model.fit(counts)
        return time.perf_counter() - started, {"perplexity": perplexity(model.Theta, model.Beta.T, course.held_out)}

    course.restart((10, 30, 100), fit)


def mllib_lda(optimizer: str, course: Course) -> None:
    """The clock leaves out Spark's start, reading and inferring the rows' mixes."""
    with tempfile.TemporaryDirectory() as work:
        counts, export = Path(work, "counts.mtx"), Path(work, "export")
        mmwrite(counts, course.train, symmetry="general")

        def fit(iterations: int) -> tuple[float, Json]:
            printed = run(ROOT / "scripts/experiment", "MllibPeer", optimizer, iterations, counts, export, *LOCAL)
            return json.loads(printed)["fitSeconds"], {"perplexity": exported_perplexity(export, course.held_out)}

        course.restart((10, 30, 100), fit)
