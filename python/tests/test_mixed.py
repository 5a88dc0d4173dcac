"""Mixed models, from pandas frames and from the manual's own code."""

import pickle
import re
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pyspark.ml import Pipeline, PipelineModel

from servers import run_python
from sparksvi import SviWarning
from sparksvi._frames import as_spark_frame
from sparksvi.ml import FittedMixedModel, MixedModel

PAGE = (Path(__file__).resolve().parents[2] / "docs/mixed.md").read_text()
# A float could not tell these ids apart.
IDS = 2**62 + np.arange(20)
EFFECTS = np.linspace(-2, 2, len(IDS))

pytestmark = pytest.mark.filterwarnings("error::sparksvi.SviWarning")


def planted(seed, rows=1000):
    random = np.random.default_rng(seed)
    group, dose, x = random.integers(len(IDS), size=rows), random.choice([1, 5], rows), random.normal(size=rows)
    y = random.normal(3 + 2 * x + (dose == 5) + EFFECTS[group], 0.5)
    columns = {"g": IDS[group], "dose": pd.Categorical(dose), "x": x, "y": y, "unused": [{"a": 1}] * rows}
    return pd.DataFrame(columns, index=np.arange(rows)[::-1])


@pytest.fixture(scope="module")
def model(spark):
    return MixedModel(formula="y ~ x + dose + (1 | g)").fit(planted(0))


@pytest.mark.short
@pytest.mark.classic
def test_it_finds_what_was_planted(model):
    truth = pd.Series({"x": 2, "dose5": 1, "sigma": 0.5})
    found = model.summary().loc[truth.index]
    effects = model.groupEffects().set_index("level").loc[IDS.astype(str), "mean"]

    assert (abs(found["mean"] - truth) < 4 * found["sd"]).all() and (found["sd"] < 0.05).all()
    np.testing.assert_allclose(effects, EFFECTS, atol=0.3)
    assert model.draws("x").mean() == pytest.approx(model.estimate("x")["mean"])
    assert list(model.coefficients().index) == ["(Intercept)", "x", "dose5"]
    assert (model.numRows, model.numGroups, model.diagnostics.converged) == (1000, {"g": 20}, True)
    assert "dose5" in str(model) and model.priorsUsed["sigma"] in str(model)


@pytest.mark.short
def test_predictions_line_up_with_the_frame(model):
    rows = planted(1, 600)
    rows.loc[7, "x"] = np.nan

    predicted = model.predict(rows.drop(columns="y"))

    assert predicted.index.equals(rows.index) and list(predicted.index[predicted["mean"].isna()]) == [7]
    assert (predicted["mean"] - rows["y"]).std() == pytest.approx(0.5, abs=0.06)
    assert rows["y"].between(predicted["lower"], predicted["upper"]).mean() == pytest.approx(0.9, abs=0.05)


@pytest.mark.classic
def test_it_scores_and_reports(model):
    rows = planted(2)
    rows.loc[0, "y"] = None
    with pytest.warns(SviWarning, match="1 row"):
        scores = model.evaluate(rows)

    assert (scores.rows, scores.droppedRows) == (999, 1) and np.isnan(scores.auc)
    assert scores.rmse == pytest.approx(0.5, abs=0.05)
    assert '"calibration":[[' in model.report(rows).html and '"calibration"' not in model.report().html


@pytest.mark.short
@pytest.mark.classic
def test_it_comes_back_from_a_folder_and_a_pickle(model, tmp_path):
    model.save(tmp_path / "model")

    for again in (FittedMixedModel.load(tmp_path / "model"), pickle.loads(pickle.dumps(model))):
        pd.testing.assert_frame_equal(again.summary(), model.summary())
        assert again.getFormula() == model.getFormula()


def test_it_is_a_stage_of_a_pipeline(spark, tmp_path):
    rows = as_spark_frame(planted(3)[["x", "y", "g"]])
    Pipeline(stages=[MixedModel(formula="y ~ x + (1 | g)")]).fit(rows).save(str(tmp_path / "saved"))

    predicted = np.array(
        PipelineModel.load(str(tmp_path / "saved")).transform(rows).select("prediction", "y").collect()
    )

    assert np.corrcoef(predicted.T)[0, 1] > 0.9


@pytest.mark.short
@pytest.mark.classic
def test_every_kind_of_missing_value_is_dropped_and_a_lost_order_is_told(spark):
    rows = planted(4, 200).assign(arm=pd.Categorical(["low", "high"] * 100, ["low", "high"]), g=list("aabb") * 50)
    rows = rows.astype({"x": "Float64", "dose": "Int64", "g": object})
    for row, (name, missing) in enumerate({"x": pd.NA, "dose": pd.NA, "g": None, "arm": np.nan, "y": np.nan}.items()):
        rows.loc[row, name] = missing

    with pytest.warns(SviWarning) as caught:
        model = MixedModel(formula="y ~ . - unused").fit(rows)

    assert model.numDroppedRows == 5
    assert 'factor(arm, levels = c("low", "high"))' in str(caught[-1].message)


@pytest.mark.parametrize(("formula", "message"), [("y ~ xx", "The nearest is 'x'"), (None, "no formula")])
def test_a_mistake_is_a_value_error(spark, formula, message):
    with pytest.raises(ValueError, match=message):
        MixedModel(formula=formula).fit(planted(5, 20)[["x", "y"]])


@pytest.mark.classic
def test_the_manuals_code_runs_in_a_python_with_no_spark(tmp_path):
    making, code = (re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)[0] for language in ("sh", "python"))
    subprocess.run(["sh", "-c", making], cwd=tmp_path, check=True)
    check = "price = model.estimate('price')\nassert abs(price['mean'] + 0.4) < 4 * price['sd'] < 0.4"

    run_python(f"import os\nos.chdir({str(tmp_path)!r})\n{code}\n{check}")
