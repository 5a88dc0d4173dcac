"""The stages for a model in the language of sparksvi.model. Their Params are in _generated.py."""

import json
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from pyspark.ml.wrapper import JavaEstimator, JavaModel
from pyspark.sql import DataFrame

from sparksvi import _library
from sparksvi._errors import translating
from sparksvi._frames import as_spark_frame
from sparksvi._transfer import Floats, fetch_draws
from sparksvi.ml import _generated
from sparksvi.ml._fitting import Followed

STATISTICS = ["mean", "sd", "q05", "q95"]

_Record = TypeVar("_Record")


@dataclass(frozen=True)
class Diagnostics:
    """How the fit of a BayesianModel or a FittedMixedModel ended.

    Attributes:
        converged: Whether the posterior passed its checks, and further steps would move no mean or deviation by more
            than a tenth of a deviation.
        warnings: If it did not, why, and what to try.
        variablesInDoubt: Those that the warnings are about.
        passes: Over all the rows.
        paretoK: The shape of the importance weights' tail, or NaN if none were used.
        effectiveDraws: How many independent draws the model's own are worth.
        logEvidence: An estimate of the data's log probability. It needs proper priors.
    """

    converged: bool
    warnings: list[str]
    variablesInDoubt: list[str]
    passes: int
    paretoK: float
    effectiveDraws: float
    logEvidence: float


@translating
class BayesianModel(_generated.BayesianEstimatorParams, JavaModel):
    """The posterior of a model of your own. Its ``transform`` predicts rows, of known groups or new ones."""

    def __init__(self, java_model: Any = None) -> None:
        super().__init__(java_model)

    @property
    def diagnostics(self) -> Diagnostics:
        """Whether the posterior can be trusted, and if not, why."""
        return as_record(Diagnostics, self._twin("diagnostics").diagnostics())

    def summary(self, variable: str | None = None) -> pd.DataFrame:
        """Returns the mean, sd, q05 and q95 of each element of one variable or derived value, or of them all."""
        return as_summary(self._fetch("summary", variable))

    def estimate(self, name: str) -> pd.Series:
        """Returns one line of the summary, such as ``"beta[0]"``."""
        line = self._twin("estimate").estimate(name)
        return pd.Series({statistic: getattr(line, statistic)() for statistic in STATISTICS}, name=name)

    def draws(self, variable: str) -> Floats:
        """Returns draws of a variable or derived value. The axes are the draws, any groups, and then its own.

        The groups are in the summary's order. The draws at one index, over all the variables, are one joint draw.
        """
        return _shaped_draws(self._twin("draws"), variable, self._fetch("axes"))

    def to_arviz(self) -> Any:
        """Returns the draws for ArviZ, as one chain. A variable's groups are a dimension, named for their field."""
        import arviz

        every = self._fetch("axes")
        names = {each["name"] for each in every}
        # xarray does not let a variable have the name of a dimension.
        fields = {each["by"]: each["by"] + "_" * (each["by"] in names) for each in every if each["by"]}
        dims = {each["name"]: [fields[each["by"]]] if each["by"] else [] for each in every}
        for each in every:
            dims[each["name"]] += [f"{each['name']}_dim_{axis}" for axis in range(len(each["shape"]))]
        coords = {fields[each["by"]]: each["labels"] for each in every if each["by"]}
        twin = self._twin("to_arviz")
        draws = {name: _shaped_draws(twin, name, every)[None] for name in dims}
        groups: dict[str, Any] = {"prior" if self.getPriorOnly() else "posterior": draws}
        if arviz.__version__.startswith("0."):
            return arviz.from_dict(**groups, coords=coords, dims=dims)
        return arviz.from_dict(groups, coords=coords, dims=dims)

    def predict(self, frame: DataFrame | pd.DataFrame) -> pd.DataFrame:
        """Returns predictiveCol as a pandas frame, whose columns are such as ``("y", "mean")`` and ``("y", "upper")``.

        It collects every row. For many, use ``transform``.
        """
        alone = dict.fromkeys((self.predictionCol, self.drawsCol, self.heldOutCol, self.latentCol), "")
        column = "sparksvi_predictive"
        predicted = self.copy({**alone, self.predictiveCol: column}).transform(frame).select(column)
        outputs: Any = predicted.schema[column].dataType
        columns = pd.MultiIndex.from_tuples((each.name, name) for each in outputs for name in each.dataType.names)
        values = np.array(predicted.collect(), dtype=float).reshape(-1, len(columns))
        return pd.DataFrame(values, columns=columns, index=frame.index if isinstance(frame, pd.DataFrame) else None)

    def _transform(self, dataset: DataFrame | pd.DataFrame) -> DataFrame:
        return super()._transform(as_spark_frame(dataset))

    def _fetch(self, what: str, *arguments: Any) -> Any:
        twin = self._twin(what)
        return json.loads(getattr(_library.java_class("internal.python.PosteriorValues"), what)(twin, *arguments))


@translating
class _TwinnedEstimator(_generated.BayesianEstimatorParams, Followed, JavaEstimator[BayesianModel]):
    def __init__(self) -> None:
        super().__init__()
        self._create_twin()

    def _create_model(self, java_model: Any) -> BayesianModel:
        return BayesianModel(java_model)

    def _fit(self, dataset: DataFrame | pd.DataFrame) -> BayesianModel:
        rows = as_spark_frame(dataset, _fields(self.getModelSpec()) if self.isSet(self.modelSpec) else ())
        if _library.is_remote():
            with self._explaining_params():
                return super()._fit(rows)
        return self._copyValues(self._create_model(self._fit_followed(rows._jdf)))


class BayesianEstimator(_generated.BayesianEstimatorKeywords, _TwinnedEstimator):
    """Finds the posterior of a model of your own, with its correlations, and checks it.

    ``modelSpec`` takes a function in the language of ``sparksvi.model``, which is traced at once. A posterior that
    fails its checks is warned of.

    Examples:
        >>> model = BayesianEstimator(modelSpec=schools).fit(frame)
        >>> model.transform(others).select("prediction", "predictive.y.lower", "predictive.y.upper").show()
    """


def as_python(java_value: Any) -> Any:
    """Fetches a record, a list or a map in one call."""
    return json.loads(_library.java_class("internal.python.PosteriorValues").json(java_value))


def as_record(kind: type[_Record], java_record: Any) -> _Record:
    # JSON has NaN as text.
    return kind(
        **{name: float(each) if isinstance(each, str) else each for name, each in as_python(java_record).items()}
    )


def as_summary(lines: list[dict[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame(lines, columns=["name", *STATISTICS]).set_index("name").astype(float)


def _shaped_draws(twin: Any, variable: str, every: list[dict[str, Any]]) -> Floats:
    flat = fetch_draws(twin, variable)
    axes = next(each for each in every if each["name"] == variable)
    lengths = [len(axes["labels"]), *axes["shape"]] if axes["by"] else axes["shape"]
    return np.moveaxis(flat.reshape(*lengths, -1), -1, 0)


def _fields(model: str) -> list[str]:
    steps = json.loads(model)["steps"]
    return sorted({step.get("by") or step["name"] for step in steps if step["op"] == "field" or step.get("by")})
