"""The table of cases that Java's NewDataTest runs too, through PySpark, scikit-learn, Java and the command."""

import json
import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pyspark.sql import DataFrame

import sparksvi
from sparksvi import ml
from sparksvi.sklearn import SparseGammaDEF

pytestmark = [pytest.mark.classic, pytest.mark.short]

TABLE = json.loads((Path(__file__).resolve().parents[2] / "spark-svi/src/test/resources/new-data.json").read_text())


@pytest.fixture(scope="module")
def fitted(spark):
    return SparseGammaDEF(layers=[2]).fit(pd.DataFrame(TABLE["training"], columns=TABLE["columns"]))


def as_frame(case):
    return pd.DataFrame(case["rows"], columns=case.get("columns"), dtype=float)


def as_file(case, folder):
    if "text" in case:
        (folder / "rows.txt").write_text("\n".join(case["text"]))
        return folder / "rows.txt"
    as_frame(case).to_csv(folder / "rows.csv", header="columns" in case, index=False, float_format="%g")
    return folder / "rows.csv"


def latents(transformed):
    return np.array([row["latent"] for row in transformed.collect()])


def through_sklearn(spark, fitted, case, folder):
    return fitted.transform(as_frame(case))


def through_pyspark(spark, fitted, case, folder):
    with ml.MatrixReader(spark).read(as_file(case, folder)) as matrix:
        return latents(fitted.to_spark().transform(matrix.dataFrame()))


def through_java(spark, fitted, case, folder):
    model = fitted.to_spark()
    with ml.MatrixReader(spark).alignTo(model).read(as_file(case, folder)) as matrix:
        return latents(DataFrame(model._to_java().transform(matrix.dataFrame()._jdf), spark))


def through_the_command(spark, fitted, case, folder):
    fitted.to_spark().save(folder / "model")
    words = ["transform", "--load", folder / "model", "--input", as_file(case, folder), "--output", folder / "out.csv"]
    arguments = spark.sparkContext._gateway.new_array(spark._jvm.String, len(words))
    for place, word in enumerate(words):
        arguments[place] = str(word)
    printed = spark._jvm.java.io.StringWriter()
    out = spark._jvm.java.io.PrintWriter(printed)
    if spark._jvm.sparksvi.cli.Main.run(arguments, out, out) != 0:
        raise ValueError(printed.toString())
    warnings.warn(printed.toString(), stacklevel=1)
    return pd.read_csv(folder / "out.csv").to_numpy()


@pytest.mark.parametrize("interface", [through_sklearn, through_pyspark, through_java, through_the_command])
@pytest.mark.parametrize("case", TABLE["cases"], ids=lambda case: case["name"])
@pytest.mark.filterwarnings("ignore")
def test_each_interface_gives_the_same_result_or_complaint(spark, fitted, case, interface, tmp_path):
    if "complaint" in case:
        with pytest.raises(ValueError, match=re.escape(case["complaint"])):
            interface(spark, fitted, case, tmp_path)
        return
    is_known = np.array([row is not None for row in case["as"]])
    expected = fitted.transform([row for row in case["as"] if row is not None])

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = interface(spark, fitted, case, tmp_path)

    np.testing.assert_array_equal(result[is_known].astype(np.float32), expected.astype(np.float32))
    assert np.isfinite(expected).all() and np.isnan(result[~is_known]).all()
    notes = [str(warning.message) for warning in caught if "Matched" in str(warning.message)]
    assert [case["note"] in note for note in notes] == [True] if "note" in case else notes == []


def test_notes_of_a_reader_and_of_a_fit_are_warnings_at_the_users_line(spark, tmp_path):
    (tmp_path / "text.txt").write_text("harbor ferry boat\nferry harbor\n")

    with pytest.warns(UserWarning) as caught, ml.MatrixReader(spark).maxWords(2).read(tmp_path / "text.txt") as matrix:
        ml.SparseGammaDEF(k=1, maxIter=1, checkpointDir=str(tmp_path / "saved"), resume=True).fit(matrix.dataFrame())

    for note in ("Only the 2 most frequent words", "has no checkpoint yet"):
        (warning,) = [each for each in caught if note in str(each.message)]
        assert (warning.category, warning.filename) == (sparksvi.SviWarning, __file__)
