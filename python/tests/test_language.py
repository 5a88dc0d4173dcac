"""The model language, from the manual's own code."""

import math
import os
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pyspark.ml.linalg import Vectors
from pyspark.ml.tuning import CrossValidator, ParamGridBuilder
from scipy.special import expit

from sparksvi import SviWarning
from sparksvi.ml import BayesianEstimator, BayesianModel, HeldOutEvaluator
from sparksvi.model import (
    Beta,
    Flat,
    HalfCauchy,
    HalfFlat,
    HalfNormal,
    HalfStudentT,
    Mixture,
    Normal,
    StudentT,
    fit,
    log,
    observe,
    sample,
    trace,
    vector,
)

CHECKOUT = Path(__file__).resolve().parents[2]
ROWS = 1000

pytestmark = pytest.mark.filterwarnings("error::sparksvi.SviWarning")


def run_block(page, containing, **given):
    blocks = re.findall(r"```python\n(.*?)```", (CHECKOUT / page).read_text(), re.DOTALL)
    (block,) = (each for each in blocks if containing in each)
    assert len(block.splitlines()) <= 15
    exec(block, given)
    return given


def manual(name):
    return run_block("docs/language.md", f"def {name}(row)")[name]


def assert_finds(result, planted):
    """Four deviations fail by chance once in 16,000 numbers. The priors alone would be far too wide."""
    summary = result.summary().loc[list(planted)]
    truth = pd.Series(planted)
    assert result.diagnostics.converged
    assert (abs(summary["mean"] - truth) < 4 * summary["sd"]).all(), summary
    assert (summary["sd"] < 0.3 * abs(truth)).all(), summary


@pytest.fixture(scope="module")
def patients():
    random = np.random.default_rng(0)
    clinic, dose, age = random.integers(30, size=ROWS), random.random(ROWS), random.normal(50, 15, ROWS)
    recovered = random.random(ROWS) < expit(random.normal(2, 1, 30)[clinic] + 1.5 * dose - 0.05 * age)
    return pd.DataFrame({"clinic": [f"c{each}" for each in clinic], "dose": dose, "age": age, "recovered": recovered})


@pytest.fixture(scope="module")
def recovery(spark, patients):
    return fit(manual("recovery"), patients)


@pytest.mark.short
@pytest.mark.classic
def test_the_manuals_regression_with_groups(spark, patients):
    others = pd.DataFrame({"clinic": ["c3", "new"], "dose": 0.5, "age": 50}, index=["known", "new"])
    names = run_block(
        "docs/language.md", "result = fit(", recovery=manual("recovery"), patients=patients, others=others
    )
    result = names["result"]

    assert_finds(result, {"beta[0]": 1.5, "beta[1]": -0.05, "spread": 1, "mu": 2})
    predicted = result.predict(others)["recovered"]
    widths = predicted["meanUpper"] - predicted["meanLower"]
    assert widths["new"] > 1.5 * widths["known"]
    logits = result.draws("level")[:, result.summary("level").index.get_loc("level[c3]")] + result.draws("beta") @ [
        0.5,
        50,
    ]
    assert predicted["mean"]["known"] == pytest.approx(expit(logits[:1000]).mean())


@pytest.mark.short
@pytest.mark.classic
def test_the_manuals_mixture(spark):
    random = np.random.default_rng(0)
    lengths = random.normal(random.choice([20, 45, 80], ROWS, p=[0.5, 0.3, 0.2]), 5)
    result = fit(manual("sizes"), pd.DataFrame({"length": lengths}))
    assert_finds(result, {"weights[0]": 0.5, "weights[2]": 0.2, "means[0]": 20, "means[2]": 80, "scales[1]": 5})


@pytest.mark.short
@pytest.mark.classic
def test_the_manuals_survival_model(spark):
    random = np.random.default_rng(0)
    discount, ended = random.integers(2, size=ROWS), random.uniform(1, 400, ROWS)
    days = random.weibull(1.5, ROWS) * np.exp(5 + 0.5 * discount)
    frame = pd.DataFrame({"discount": discount, "days": np.minimum(days, ended), "active": days > ended})
    assert_finds(fit(manual("churn"), frame), {"shape": 1.5, "intercept": 5, "hazard_ratio": math.exp(-0.75)})


@pytest.mark.short
@pytest.mark.classic
def test_the_manuals_model_with_a_latent_for_each_row(spark):
    random = np.random.default_rng(0)
    years = random.uniform(1, 20, ROWS)
    frame = pd.DataFrame({"years": years, "claims": random.poisson(0.3 * random.gamma(2, 0.5, ROWS) * years)})
    result = fit(manual("claims"), frame, latentCol="latent")

    assert_finds(result, {"rate": 0.3, "evenness": 2})
    rate, evenness = result.draws("rate")[:200], result.draws("evenness")[:200]
    risk = result.transform(frame[:1]).first().latent.risk
    assert risk.mean == pytest.approx(np.mean((evenness + frame.claims[0]) / (evenness + rate * years[0])), rel=1e-3)


@pytest.mark.short
@pytest.mark.classic
def test_the_readmes_model(spark):
    summary = run_block("README.md", "def schools(row)")["result"].summary()
    # By quadrature, tau has the mean 3.6 and the deviation 3.2.
    assert summary.loc["tau", "mean"] == pytest.approx(3.6, abs=0.3)
    assert list(summary.index[:3]) == ["mu", "tau", "theta[0]"]


@pytest.mark.short
@pytest.mark.parametrize(
    ("model", "advice"),
    [
        (lambda row: 1 if row["x"] > 0 else 2, r"where\(condition, a, b\)"),
        (lambda row: max(row["x"], 0), "minimum or maximum"),
        (lambda row: math.exp(row["x"]), "Use exp, log"),
        (lambda row: row["x"].mean(), "from the frame first"),
        (lambda row: [1, 2][row["x"]], r"vector\(values\)\[index\]"),
        (lambda row: row["x"] == "yes", "column of text"),
        (lambda row: row.x, r'row\["x"\]'),
        (lambda row: row["x"] + Normal(0, 1), "Draw from it with sample"),
        (lambda row: sample("u", Normal(0, 1), by="g"), r'by=row\["group"\]'),
    ],
)
def test_what_cannot_be_traced_says_what_to_write(model, advice):
    with pytest.raises((TypeError, AttributeError), match=advice):
        trace(model)


@pytest.mark.classic
def test_a_weight_repeats_a_row(spark):
    def weighted(row):
        observe(row["y"], Normal(sample("mean", Flat()), 1), weight=row["w"])

    mean = fit(weighted, pd.DataFrame({"y": [1, 5, 99], "w": [75, 25, 0]})).summary().loc["mean"]
    assert (mean["mean"], mean["sd"]) == pytest.approx((2, 0.1), abs=0.01)


def by_group(row):
    observe(row["y"], Normal(sample("level", Normal(0, 100), by=row["g"]), 0.01))


@pytest.mark.classic
@pytest.mark.parametrize(
    ("groups", "labels"),
    [
        (pd.Series([10, 9]), ["9", "10"]),
        (pd.Series([10.0, 9.0]), ["9", "10"]),
        (pd.Series([10, 9], dtype="UInt8"), ["9", "10"]),
        (pd.Series([10, 9], dtype="category"), ["9", "10"]),
        (pd.Series(["b", "a"], dtype="category"), ["a", "b"]),
        (pd.Series(["é", "NA"], dtype="string"), ["NA", "é"]),
        (pd.Series([True, False]), ["false", "true"]),
        (pd.Series(pd.to_datetime(["2024-02-01", "2024-01-01"])), ["2024-01-01", "2024-02-01"]),
    ],
)
def test_any_pandas_column_names_groups(spark, groups, labels):
    frame = pd.DataFrame({"g": groups, "y": np.float32([2, 1]), 0: [{}, None]}).set_axis(["x", "x"])
    means = fit(by_group, frame).summary()["mean"]
    assert means.to_dict() == pytest.approx({f"level[{labels[0]}]": 1, f"level[{labels[1]}]": 2}, abs=1e-3)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"g": ["a", None], "y": [1, 2]}, "row 1, counted from 0, the field 'g' is null"),
        ({"g": [1, 2], "y": pd.array([1, None], dtype="Int64")}, "row 1, counted from 0, the field 'y' is null"),
        ({"g": [1, 2], "y": [np.nan, 2]}, "row 0, counted from 0, the field 'y' is (null|NaN)"),
        ({"g": [1, 2], "Y ": [1, 2]}, "the field 'y', and the data has no such column. It has 'Y '"),
        ({"g": [1, 2], "y": ["1", "2"]}, "'y' has the type string"),
        ({"g": [], "y": []}, "no rows"),
    ],
)
def test_a_bad_pandas_frame_is_refused(spark, columns, message):
    with pytest.raises(ValueError, match=message):
        fit(by_group, pd.DataFrame(columns))


def test_a_pandas_frame_keeps_its_other_columns_and_may_have_vectors(spark):
    def linear(row):
        observe(row["y.1"], Normal(row["x"] @ sample("beta", Flat(), shape=2), 1))

    x = [[1, 0], np.array([0, 2.0]), Vectors.sparse(2, [0], [1])]
    result = fit(linear, pd.DataFrame({"x": x, "y.1": [1, 6, 3]}))
    others = pd.DataFrame({"x": [(1, 1)], "id": [7], "tags": [["a"]]})

    found = result.transform(others).first()
    assert (found.id, found.prediction) == (7, pytest.approx(5))


@pytest.mark.classic
def test_a_doubt_is_a_warning(spark):
    def signless(row):
        observe(row["y"], Normal(sample("root", Normal(0, 5)) ** 2, 1))

    with pytest.warns(SviWarning, match="separate modes, which differ in 'root'"):
        diagnostics = fit(signless, pd.DataFrame({"y": [9.0] * 5})).diagnostics
    assert (diagnostics.converged, diagnostics.variablesInDoubt) == (False, ["root"])


@pytest.mark.classic
def test_arviz_gets_the_groups_and_the_prior(spark, recovery, patients, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    pytest.importorskip("arviz")
    level = recovery.to_arviz().posterior["level"]
    assert float(level.sel(clinic="c12").mean()) == pytest.approx(recovery.estimate("level[c12]")["mean"])
    prior = fit(manual("recovery"), patients, priorOnly=True).to_arviz().prior
    assert float(prior["level"].std()) == pytest.approx(math.sqrt(26), rel=0.05)


def test_a_saved_model_predicts_the_same(recovery, patients, tmp_path):
    assert recovery.predict(patients[:0]).shape == (0, 6)
    recovery.save(tmp_path / "model")
    pd.testing.assert_frame_equal(
        BayesianModel.load(tmp_path / "model").predict(patients[:3]), recovery.predict(patients[:3])
    )


def test_cross_validation_compares_functions(spark):
    def pooled(row):
        observe(row["y"], Normal(sample("level", Normal(0, 100)), 0.01))

    estimator = BayesianEstimator(heldOutCol="heldOut")
    grid = ParamGridBuilder().addGrid(estimator.modelSpec, [pooled, by_group]).build()
    validator = CrossValidator(estimator=estimator, estimatorParamMaps=grid, evaluator=HeldOutEvaluator(), numFolds=2)
    tuned = validator.fit(spark.range(60).selectExpr("id % 2 as g", "id % 2 / 10 as y"))
    assert tuned.bestModel.getModelSpec() == trace(by_group)
    assert tuned.avgMetrics[1] == pytest.approx(-math.log(0.01 * math.sqrt(2 * math.pi)), abs=0.1)


def regression(outcome, columns, sigma=HalfFlat):
    def model(row, data):
        x = vector(1, *columns(row))
        observe(outcome(row), Normal(x @ sample("beta", Flat(), shape=x.size), sample("sigma", sigma())))

    return model


def diamonds(row, data):
    columns = [name for name in data if name != "y"]
    centred = row[columns] - data[columns].mean().to_numpy()
    mean = sample("Intercept", StudentT(3, 8, 10)) + centred @ sample("b", Normal(0, 1), shape=len(columns))
    observe(row["y"], Normal(mean, sample("sigma", HalfStudentT(3, 10))))


def mixture(row, data):
    mu, sigma = sample("mu", Normal(0, 2).ordered(), shape=2), sample("sigma", HalfNormal(2), shape=2)
    theta = sample("theta", Beta(5, 5))
    observe(row["y"], Mixture([theta, 1 - theta], Normal(mu, sigma)))


POSTERIORS = {
    "earnings": regression(lambda row: row["earn"], lambda row: [row["height"]]),
    "kidiq": regression(
        lambda row: row["kid_score"],
        lambda row: [row["mom_hs"], row["mom_iq"], row["mom_hs"] * row["mom_iq"]],
        lambda: HalfCauchy(2.5),
    ),
    "mesquite": regression(
        lambda row: log(row["weight"]),
        lambda row: [log(row[["diam1", "diam2", "canopy_height", "total_height", "density"]]), row["group"]],
    ),
    "diamonds": diamonds,
    "mixture": mixture,
    "schools": lambda row, data: observe(
        row["y"],
        Normal(
            sample("theta", Normal(sample("mu", Normal(0, 5)), sample("tau", HalfCauchy(5))), by=row["school"]),
            row["sigma"],
        ),
    ),
}


@pytest.mark.classic
@pytest.mark.skipif("SVI_DATA" not in os.environ, reason="posteriordb's data is not kept here")
@pytest.mark.parametrize("name", POSTERIORS)
def test_posteriordbs_models_match_its_reference_draws(spark, name):
    folder = Path(os.environ["SVI_DATA"], "posteriors")
    data = pd.read_csv(next(folder.glob(f"{name}.csv*")))
    reference = pd.read_csv(folder / "reference.csv", index_col=["data", "name"]).loc[name]
    found = fit(lambda row: POSTERIORS[name](row, data), data).summary().loc[reference.index]

    assert (abs(found["mean"] - reference["mean"]) / reference["sd"]).max() < 0.06
    assert abs(found["sd"] / reference["sd"] - 1).max() < 0.05
