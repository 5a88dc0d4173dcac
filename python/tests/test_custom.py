"""Models of the language under CustomEstimator."""

import numpy as np
import pytest
from pyspark.ml.linalg import Vectors

import planted
from sparksvi.ml import CustomEstimator, CustomModel, SviModel
from sparksvi.model import Gamma, Normal, Poisson, observe, sample


def two_layers(row):
    x = row["words"]
    top = sample("top", Gamma(1, 1), shape=2, by=row)
    mean = top @ sample("groups", Gamma(1, 1), shape=(2, planted.TOPICS))
    z = sample("z", Gamma(0.3, 0.3 / mean), by=row)
    observe(x, Poisson(z @ sample("topics", Gamma(0.1, 0.3), shape=(planted.TOPICS, x.size))))


@pytest.fixture(scope="module")
def words(counts):
    return counts.withColumnRenamed("features", "words")


@pytest.fixture(scope="module")
def fitted(words):
    return CustomEstimator(maxIter=200).setModelSpec(two_layers).setVocabulary(planted.WORDS).fit(words)


def test_a_function_is_fitted_saved_and_loaded(fitted, words, tmp_path):
    fitted.save(tmp_path / "model")
    loaded = CustomModel.load(tmp_path / "model")

    latents = planted.column(loaded.transform(words), "latent")
    np.testing.assert_array_equal(latents, planted.column(fitted.transform(words), "latent"))
    factor_of = np.array([latents[topic :: planted.TOPICS].sum(axis=0).argmax() for topic in range(planted.TOPICS)])
    assert len(set(factor_of)) == planted.TOPICS
    assert np.mean(latents.argmax(axis=1) == factor_of[planted.MAIN_TOPIC]) > 0.95
    assert loaded.getFeaturesCol() == "words"


@pytest.mark.classic
def test_the_weights_are_the_planted_topics(fitted, tmp_path):
    fitted.save(tmp_path / "model")
    weights = SviModel.loadAny(tmp_path / "model").globalMeans("topics")

    assert sorted(planted.blocks_found(weights.toArray().reshape(planted.TOPICS, -1))) == [0, 1, 2, 3]
    assert fitted.globalStdDevs("groups").size == 2 * planted.TOPICS
    with pytest.raises(ValueError, match="no global 'z'"):
        fitted.globalMeans("z")


def test_a_model_with_groups_is_sent_to_the_other_estimator(spark):
    def shops(row):
        observe(row["y"], Normal(sample("level", Normal(0, 1), by=row["shop"]), 1))

    frame = spark.createDataFrame([("a", Vectors.dense(1))], ["shop", "y"])
    with pytest.raises(ValueError, match=r"sample 'level'.*Use BayesianEstimator"):
        CustomEstimator(modelSpec=shops).fit(frame)
