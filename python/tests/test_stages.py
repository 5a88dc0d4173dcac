"""What must work in every kind of session, Spark Connect too."""

import json
import sys

import numpy as np
import pytest
from py4j.protocol import Py4JJavaError
from pyspark.errors import PySparkException
from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.feature import CountVectorizer, Tokenizer
from pyspark.ml.linalg import Vectors
from pyspark.ml.tuning import CrossValidator, CrossValidatorModel, ParamGridBuilder

import planted
from servers import SPARK_HOME
from sparksvi.ml import (
    BetaGammaFactorization,
    BetaGammaFactorizationModel,
    HeldOutEvaluator,
    SparseGammaDEF,
    SparseGammaDEFModel,
    VariationalAutoencoder,
    VariationalAutoencoderModel,
)


def separates_topics(distributions):
    """Whether rows have the same largest topic when, and only when, they were planted with the same."""
    table = np.zeros((planted.TOPICS, distributions.shape[1]))
    np.add.at(table, (planted.MAIN_TOPIC, distributions.argmax(axis=1)), 1)
    return len(set(table.argmax(axis=1))) == planted.TOPICS and table.max(axis=1).sum() > 0.95 * planted.ROWS


def test_python_and_java_give_the_same_weights(spark, topic_model, java_model, tmp_path):
    topic_model.save(tmp_path / "model")

    weights = planted.saved_weights(tmp_path / "model")
    assert len(weights) > 0 and weights == planted.saved_weights(java_model)
    assert json.loads((tmp_path / "model/columns.json").read_text("utf-8"))["names"] == planted.WORDS


def test_transform_takes_the_params_that_are_set_after_the_fit(topic_model, counts):
    model = topic_model.copy().setTopicDistributionCol("topics").setLatentCol("")

    assert model.transform(counts).columns == ["id", "features", "topics"]
    assert separates_topics(planted.column(model.transform(counts), "topics"))
    assert topic_model.transform(counts).columns == ["id", "features", "latent"]
    model.clear(model.latentCol)
    assert model.transform(counts).columns == ["id", "features", "latent", "topics"]


def test_a_model_that_java_saved_infers_as_ours_does(topic_model, java_model, counts):
    loaded = SparseGammaDEFModel.load(java_model)

    assert (loaded.getLayers(), loaded.getSeed()) == ([4, 2], 7)
    np.testing.assert_array_equal(
        planted.column(loaded.transform(counts), "latent"), planted.column(topic_model.transform(counts), "latent")
    )


@pytest.mark.parametrize(
    ("make", "model_class"),
    [
        (lambda: BetaGammaFactorization(k=4, fitIntercept=True), BetaGammaFactorizationModel),
        (lambda: VariationalAutoencoder(k=4, layers=[32], maxIter=600, stepSize=0.01), VariationalAutoencoderModel),
    ],
)
def test_binary_models_learn_the_probabilities_and_load_again(bits, tmp_path, make, model_class):
    make().setReconstructionCol("expected").fit(bits).save(tmp_path / "model")

    expected = planted.column(model_class.load(tmp_path / "model").transform(bits), "expected")

    assert np.corrcoef(expected.ravel(), planted.PROBABILITIES.ravel())[0, 1] > 0.9


def test_a_pipeline_goes_from_text_to_topics_and_loads_again(spark, tmp_path):
    texts = [(row, " ".join(np.repeat(planted.WORDS, n))) for row, n in enumerate(planted.COUNTS.toarray())]
    documents = spark.createDataFrame(texts, "id int, text string")
    stages = [
        Tokenizer(inputCol="text", outputCol="words"),
        CountVectorizer(inputCol="words", outputCol="counts"),
        SparseGammaDEF(k=4, featuresCol="counts", topicDistributionCol="topics", seed=2**40),
    ]
    Pipeline(stages=stages).save(str(tmp_path / "pipeline"))
    pipeline = Pipeline.load(str(tmp_path / "pipeline"))
    pipeline.fit(documents).save(str(tmp_path / "model"))

    model = PipelineModel.load(str(tmp_path / "model"))

    assert (model.stages[-1].uid, model.stages[-1].getSeed()) == (stages[-1].uid, 2**40)
    assert separates_topics(planted.column(model.transform(documents), "topics"))


def test_cross_validation_chooses_enough_topics_and_loads_again(counts, tmp_path):
    estimator = SparseGammaDEF(heldOutCol="heldOut", maxIter=30)
    validator = CrossValidator(
        estimator=estimator,
        estimatorParamMaps=ParamGridBuilder().addGrid(estimator.layers, [[1], [4, 2]]).build(),
        evaluator=HeldOutEvaluator(metricName="perplexity"),
        numFolds=2,
        parallelism=2,
        seed=1,
    )
    validator.fit(counts).save(str(tmp_path / "tuned"))

    tuned = CrossValidatorModel.load(str(tmp_path / "tuned"))

    assert tuned.bestModel.getLayers() == [4, 2]
    assert [list(*grid.values()) for grid in tuned.getEstimatorParamMaps()] == [[1], [4, 2]]
    # One topic is an even guess among the words.
    assert tuned.avgMetrics[0] == pytest.approx(len(planted.WORDS), rel=0.05)
    assert tuned.avgMetrics[1] < len(planted.WORDS) / 2


def test_only_the_keywords_that_are_passed_count_as_set(spark):
    estimator = SparseGammaDEF(k=20, topShape=0.1, tol=None)

    assert {param.name for param in estimator.params if estimator.isSet(param)} == {"k", "topShape"}
    assert not estimator.setParams(topShape=None).isSet("topShape")
    with pytest.raises(TypeError, match="topics"):
        SparseGammaDEF(topics=3)


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"k": 0}, r"^k cannot be 0\. It is the number of topics \(>= 1\)"),
        ({"recipe": "best"}, r"^recipe cannot be best\. It is auto, or paper"),
        ({"tol": float("nan")}, r"(?i)^tol cannot be nan\. It is"),
        ({"k": 3, "layers": [4]}, r"^k is 3, but layers is \[4\]\. Set only one of them\.$"),
        ({"featuresCol": "words"}, r"^There is no column 'words' among \[id, features\]"),
    ],
)
def test_a_bad_param_is_a_value_error(counts, params, message):
    with pytest.raises(ValueError, match=message):
        SparseGammaDEF(**params).fit(counts)


def test_a_bad_row_is_a_value_error_in_our_calls_and_pysparks_in_a_later_collect(spark, topic_model):
    weighted = spark.createDataFrame([(Vectors.sparse(40, {3: 0.5}),)], ["features"])
    message = r"has 0\.5 at column 3 \(from 0\), where a whole number .* drop such rows\."
    lazy = topic_model.transform(weighted, {topic_model.heldOutCol: "heldOut"})

    for call in (lambda: SparseGammaDEF(k=2).fit(weighted), lambda: HeldOutEvaluator().evaluate(lazy)):
        with pytest.raises(ValueError, match=message + "$") as raised:
            call()
        assert "\n" not in str(raised.value)
    with pytest.raises((Py4JJavaError, PySparkException), match=message):
        lazy.collect()


@pytest.mark.short
def test_pysparks_own_translation_is_left_alone(topic_model):
    modules = ["pyspark.errors.exceptions.captured", "pyspark.sql.connect.client.core"]

    functions = [sys.modules[name].convert_exception for name in modules if name in sys.modules]

    assert {function.__code__.co_filename.startswith(str(SPARK_HOME)) for function in functions} == {True}


def test_other_failures_in_our_calls_are_left_to_pyspark(spark):
    failing = spark.range(1).selectExpr("array(double(raise_error('not ours'))) as features")

    with pytest.raises((Py4JJavaError, PySparkException), match="not ours"):
        SparseGammaDEF(k=2).fit(failing)


def test_loading_and_saving_say_what_is_wrong(topic_model, java_model, tmp_path):
    with pytest.raises(ValueError, match="is not a saved SparseGammaDEFModel"):
        SparseGammaDEFModel.load(tmp_path)
    with pytest.raises(ValueError, match="Load it with that class"):
        BetaGammaFactorizationModel.load(java_model)
    with pytest.raises(OSError, match=r"exists already\. Use write\(\)\.overwrite\(\)"):
        topic_model.save(tmp_path)
    with pytest.raises(OSError, match=r"^[^(\n]* exists already"):
        topic_model.write().save(str(tmp_path))
    with pytest.raises(ValueError, match="is not a saved SparseGammaDEFModel"):
        SparseGammaDEFModel.read().load(str(tmp_path))
