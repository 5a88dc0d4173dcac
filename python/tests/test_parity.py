"""Holds the Python classes to the Java ones."""

import ast
import dataclasses
import runpy
from pathlib import Path

import numpy as np
import pytest
from py4j.java_collections import JavaArray
from pyspark.ml import Pipeline, PipelineModel

import planted
from sparksvi import _library, ml

pytestmark = [pytest.mark.classic, pytest.mark.short]

CHECKOUT = Path(__file__).resolve().parents[2]


def test_the_generated_params_are_javas(spark):
    generator = runpy.run_path(str(CHECKOUT / "python/tools/generate_params.py"))

    def tree(source):
        return [" ".join(line.split()) for line in ast.unparse(ast.parse(source)).splitlines()]

    installed = Path(ml._generated.__file__).read_text()
    assert tree(installed) == tree(generator["source"]()), "Run python/tools/generate_params.py."


@pytest.mark.parametrize("name", [name for name in ml.__all__ if name not in ("Report", "Part")])
def test_every_java_method_has_a_python_one(spark, counts, name, tmp_path):
    java_name = f"io.{name}" if "Matrix" in name else f"ml.{name}"
    java_class = _library.java_class(java_name)._java_lang_class
    ours = {
        method.getName()
        for method in java_class.getMethods()
        if method.getDeclaringClass().getName().startswith("sparksvi.")
        and not method.isBridge()
        and "sparksvi.internal" not in method.toGenericString()
    }
    python_class = getattr(ml, name)
    # A LocalModel is for Java alone, and the second set is marked @Internal.
    for_java = {"toString", "transformSchema", "uid", "toLocal"}
    for_java |= {"warnings", "withoutTrainingState", "inputColumns", "compared"}
    known = {*dir(python_class), *for_java, "equals", "hashCode"}
    known |= {"rowModel", "getRowModel", "setRowModel"} if name.startswith("Custom") else set()
    if dataclasses.is_dataclass(python_class):
        known |= {field.name for field in dataclasses.fields(python_class)}
    if name == "InputMatrix":
        (tmp_path / "one.csv").write_text("1,2\n3,4\n")
        known |= set(vars(ml.MatrixReader(spark).read(tmp_path / "one.csv")))
    # In the abstract classes, a Param that the autoencoder words differently is left to the subclasses.
    if name in ("SviEstimator", "SviModel"):
        known |= set(dir(ml.VariationalAutoencoder))

    assert ours and ours - known == set()


@pytest.mark.parametrize(
    ("stage", "params"),
    [
        *((ml.SparseGammaDEF, {"k": k}) for k in (1, 12, 13, 33, 34, 250)),
        (ml.SparseGammaDEF, {"layers": [7, 3], "recipe": "paper"}),
        (ml.SparseGammaDEF, {"recipe": "paper", "tol": 0.1}),
        (ml.BetaGammaFactorization, {"estimator": "advi"}),
        (ml.BetaGammaFactorization, {"estimator": "advi", "inferenceSteps": 3}),
        (ml.VariationalAutoencoder, {}),
        (ml.TextVectorizer, {"language": "de", "minRows": 2}),
        (ml.EventVectorizer, {"binarize": 0}),
        (ml.MixedModel, {"formula": "y ~ x", "family": "poisson"}),
        (ml.HeldOutEvaluator, {"metricName": "perplexity"}),
    ],
)
def test_every_getter_answers_as_javas(spark, stage, params):
    python = stage(**params)
    java = python._to_java()

    for getter in (f"get{param.name[0].upper()}{param.name[1:]}" for param in python.params):
        # Py4J does not find all the default methods of interfaces.
        expected = java.getClass().getMethod(getter, None).invoke(java, None)
        assert getattr(python, getter)() == (list(expected) if isinstance(expected, JavaArray) else expected), getter


def test_pipelines_cross_between_the_languages(spark, counts, tmp_path):
    java_ml = spark._jvm.org.apache.spark.ml
    pipeline = Pipeline(stages=[ml.SparseGammaDEF(k=4, maxIter=10).setVocabulary(planted.WORDS)])
    pipeline.save(str(tmp_path / "by-python"))
    java_ml.Pipeline.load(str(tmp_path / "by-python")).fit(counts._jdf).save(str(tmp_path / "by-java"))

    by_java = PipelineModel.load(str(tmp_path / "by-java"))
    by_java.stages[0].setLatentCol("again")
    by_java.save(str(tmp_path / "back"))

    assert by_java.stages[0].vocabulary == planted.WORDS
    assert by_java.stages[0].weightMeans() == pipeline.fit(counts).stages[0].weightMeans()
    assert "again" in java_ml.PipelineModel.load(str(tmp_path / "back")).transform(counts._jdf).columns()


def test_a_released_model_keeps_the_defaults_that_it_was_saved_with(spark, tmp_path):
    folder = CHECKOUT / "spark-svi/src/test/resources/models/v1/def"
    java = _library.java_class("ml.SparseGammaDEFModel").load(str(folder))

    ml.SparseGammaDEFModel.load(folder).save(tmp_path / "again")
    again = ml.SviModel.loadAny(tmp_path / "again")

    assert again.getInferenceSteps() == java.getInferenceSteps() != ml.SparseGammaDEF().getInferenceSteps()
    np.testing.assert_array_equal(again.weightMeans().toArray().ravel("F"), list(java.weightMeans(0).toArray()))
