"""BigARTM's regularized EM, which is timed up to the pass at which it predicts best."""

import contextlib
import math
import tempfile
from pathlib import Path

import numpy as np

from .course import THREADS, TOPICS, Course
from .scores import perplexity

# The passes are its default. The two amounts are added to the counts, as LDA's priors are.
DOCUMENT_PASSES = 10
WORD_SMOOTHING = 0.03
TOPIC_SMOOTHING = 0.1
MOST_PASSES = 60
# It stops when so many passes have not improved on its best.
PATIENCE = 3


def fit(course: Course) -> None:
    # It writes its batches, and on import its log, where it runs.
    with tempfile.TemporaryDirectory() as work, contextlib.chdir(work):
        import artm

        rows = (course.train[[row]] for row in range(course.train.shape[0]))
        lines = [" ".join(f"{column}:{count}" for column, count in zip(row.indices, row.data)) for row in rows]
        Path("counts.vw").write_text("".join(f"{row} {line}\n" for row, line in enumerate(lines) if line))
        batches = artm.BatchVectorizer(data_path="counts.vw", data_format="vowpal_wabbit", target_folder="batches")
        model = artm.ARTM(
            num_topics=TOPICS,
            num_processors=THREADS,
            num_document_passes=DOCUMENT_PASSES,
            dictionary=batches.dictionary,
            regularizers=[
                artm.SmoothSparsePhiRegularizer("words", tau=WORD_SMOOTHING),
                artm.SmoothSparseThetaRegularizer("topics", tau=TOPIC_SMOOTHING),
            ],
            theta_columns_naming="title",
            seed=1,
        )

        def score() -> float:
            seen, inferred = model.get_phi(), model.transform(batches)
            # A word or a row that never came up gets the prior's part.
            topics = np.repeat(seen.to_numpy(float).min(axis=0)[:, None], course.train.shape[1], axis=1)
            topics[:, [int(word[-1] if isinstance(word, tuple) else word) for word in seen.index]] = seen.to_numpy().T
            mixes = np.ones((course.train.shape[0], TOPICS))
            mixes[inferred.columns.astype(int)] = inferred.to_numpy().T
            return perplexity(mixes, topics, course.held_out)

        best, best_passes, best_seconds = math.inf, 0, 0.0
        for passes in range(1, MOST_PASSES + 1):
            with course.timing():
                model.fit_offline(batches)
            if (latest := score()) < best:
                best, best_passes, best_seconds = latest, passes, course.seconds
            if passes - best_passes >= PATIENCE or course.seconds > course.most_seconds:
                break
    course.seconds = best_seconds
    course.report(best_passes, best_passes, {"perplexity": best})
