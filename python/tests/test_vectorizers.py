"""Pipelines that start from raw text or from events, in every kind of session."""

import json
import random
from pathlib import Path

import numpy as np
import pytest
from pyspark.ml import Pipeline
from pyspark.ml.tuning import CrossValidator, ParamGridBuilder

from servers import run_python
from sparksvi import SviWarning
from sparksvi.ml import (
    EventVectorizer,
    EventVectorizerModel,
    HeldOutEvaluator,
    SparseGammaDEF,
    TextVectorizer,
    TextVectorizerModel,
)

SUBJECTS = [
    ["l'océan", "Bateau", "voile", "marin", "vague", "New York"],
    ["l'oignon", "Farine", "beurre", "sucre", "levure", "tarte"],
    ["l'étoile", "Planète", "comète", "orbite", "lune", "galaxie"],
]
NEW_TEXTS = [("L'océan, L'OCÉAN et New York",), ("L'oignon et la tarte inconnue",), ("l'étoile de la comète",)]


@pytest.fixture(scope="module")
def texts(spark):
    """Documents about one subject each, and some that a held-out fold can make nothing of."""
    draws = random.Random(1)
    documents = [" et ".join(draws.choices(SUBJECTS[number % 3], k=20)) for number in range(120)]
    return spark.createDataFrame([(text,) for text in [*documents, "", None, "zèbre", "hibou"]], "text string")


@pytest.mark.short
def test_a_saved_pipeline_gives_raw_text_the_same_topics_in_a_new_jvm(spark, texts, tmp_path):
    stages = [
        TextVectorizer(language="french", phrases=True),
        SparseGammaDEF(k=3, seed=1, maxIter=20, topicDistributionCol="topics"),
    ]
    model = Pipeline(stages=stages).fit(texts)
    before = topics(model.transform(spark.createDataFrame(NEW_TEXTS, "text string")))
    model.save(str(tmp_path / "model"))

    run = run_python(f"""
        import json, sparksvi
        from pyspark.ml import PipelineModel

        texts = sparksvi.spark_session("local[1]").createDataFrame({NEW_TEXTS!a}, "text string")
        model = PipelineModel.load("{tmp_path}/model")
        assert "new_york" in model.stages[0].vocabulary and model.stages[0].vocabulary == model.stages[1].vocabulary
        print(json.dumps([list(row.topics) for row in model.transform(texts).collect()]))
        """)

    np.testing.assert_array_equal(json.loads(run.stdout.splitlines()[-1]), before)
    assert sorted(before.argmax(axis=1)) == [0, 1, 2] and before.max(axis=1).min() > 0.6


def topics(frame):
    return np.array([row.topics for row in frame.collect()])


def test_cross_validation_finds_the_topics_of_raw_text(texts):
    estimator = SparseGammaDEF(seed=1, maxIter=10, heldOutCol="heldOut")

    tuned = CrossValidator(
        estimator=Pipeline(stages=[TextVectorizer(language="fr"), estimator]),
        estimatorParamMaps=ParamGridBuilder().addGrid(estimator.k, [1, 3]).build(),
        evaluator=HeldOutEvaluator(metricName="perplexity"),
        numFolds=2,
        seed=1,
    ).fit(texts)

    # An even guess among one subject's words scores 6 or 7, and among all of them 19.
    assert 15 < tuned.avgMetrics[0] < 25 and 5 < tuned.avgMetrics[1] < 10


def test_events_are_added_up_in_the_saved_columns(spark, tmp_path):
    fields = "buyer int, item string, units int"
    orders = spark.createDataFrame([(7, "tea", 2), (5, "jam", 1), (None, "gin", 9), (7, "tea", 3)], fields)
    EventVectorizer(rowCol="buyer", valueCol="units", skipEmptyIds=True).fit(orders).save(tmp_path / "model")

    later = spark.createDataFrame([(3, "jam", 4), (1, "tea", 1), (3, "oil", 1), (3, "jam", 1)], fields)
    rows = EventVectorizerModel.load(tmp_path / "model").transform(later).collect()

    assert [(row.buyer, list(row.features)) for row in rows] == [("3", [0, 5]), ("1", [1, 0])]


def test_mistakes_are_value_errors(texts):
    with pytest.raises(ValueError, match="minRows cannot be 0"):
        TextVectorizer(minRows=0).fit(texts)
    with pytest.raises(ValueError, match=r"no column 'user' among \[text\]. Set rowCol"):
        EventVectorizer().fit(texts)


@pytest.mark.classic
def test_a_file_of_stop_words_is_found_from_pythons_folder_and_is_not_needed_later(texts, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("stop.txt").write_text("voile\n")
    with pytest.warns(SviWarning, match="no text"):
        TextVectorizer(language="fr", addStopWords="stop.txt").fit(texts).save("model")
    Path("stop.txt").unlink()

    model = TextVectorizerModel.load("model")

    assert model.getAddStopWords() == "stop.txt"
    assert "marin" in model.vocabulary and "voile" not in model.vocabulary
    assert model.transform(texts).first().features.numNonzeros() > 0
