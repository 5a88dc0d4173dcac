"""Small data with a known answer: four topics of ten words each, in two groups."""

import numpy as np
from pyspark.ml.linalg import Vectors
from scipy import sparse

TOPICS, WORDS_EACH, ROWS = 4, 10, 300
WORDS = [f"{'aβcd'[topic]}{word}" for topic in range(TOPICS) for word in range(WORDS_EACH)]

_random = np.random.default_rng(1)
MAIN_TOPIC = np.arange(ROWS) % TOPICS
_latents = np.full((ROWS, TOPICS), 0.02)
_latents[np.arange(ROWS), MAIN_TOPIC] = _random.gamma(8, 0.5, ROWS)
_latents[np.arange(ROWS), MAIN_TOPIC ^ 1] = _random.gamma(1, 0.5, ROWS)
RATES = np.repeat(_latents, WORDS_EACH, axis=1)
COUNTS = sparse.csr_array(_random.poisson(RATES))

PROBABILITIES = np.repeat(np.where(_random.random((ROWS, TOPICS)) < 0.4, 0.95, 0.05), WORDS_EACH, axis=1)
BITS = sparse.csr_array((_random.random(PROBABILITIES.shape) < PROBABILITIES).astype(int))


def frame(spark, matrix):
    rows = [(index, Vectors.dense(row)) for index, row in enumerate(matrix.toarray())]
    return spark.createDataFrame(rows, ["id", "features"])


def blocks_found(weights):
    """For each factor, the planted topic that has nearly all of its weight, or -1."""
    by_block = weights.reshape(len(weights), TOPICS, WORDS_EACH).sum(axis=2)
    return np.where(by_block.max(axis=1) > 0.8 * by_block.sum(axis=1), by_block.argmax(axis=1), -1)


def column(frame, name):
    return np.array([row[name] for row in frame.orderBy("id").select(name).collect()])


def saved_weights(model_folder):
    with np.load(f"{model_folder}/weights.npz") as arrays:
        return {name: array.tolist() for name, array in arrays.items()}
