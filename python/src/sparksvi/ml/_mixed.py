"""The stages for a regression with groups. Their Params are in _generated.py."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
from pyspark import SparkContext
from pyspark.ml.util import JavaMLReader
from pyspark.ml.wrapper import JavaEstimator, JavaModel
from pyspark.sql import DataFrame
from typing_extensions import Self

from sparksvi import _library
from sparksvi._errors import translating
from sparksvi._frames import as_spark_frame
from sparksvi._notes import notes_as_warnings, warn
from sparksvi._session import spark_session
from sparksvi._transfer import Floats, fetch_draws, fetch_rows
from sparksvi.ml import _generated
from sparksvi.ml._bayesian import STATISTICS, Diagnostics, as_python, as_record, as_summary
from sparksvi.ml._fitting import Followed
from sparksvi.ml._report import Report


@dataclass(frozen=True)
class MixedEvaluation:
    """How well a FittedMixedModel predicts some rows. A score that does not suit the family is NaN.

    Attributes:
        rows: Those that were scored.
        droppedRows: Those with a missing value, a weight of 0 or no trials.
        logDensity: The log predictive density of a row's response, on average. Higher is better.
        rmse: On the scale of the formula's left side, which for a binomial is the share of successes.
        meanAbsoluteError: On the same scale.
        rSquared: The share of the responses' variance that the predictions explain.
        coverage: The share of responses within their intervals.
        accuracy: For a binomial, the share of trials with the more probable outcome.
        auc: For a binomial, how often a success is predicted higher than a failure.
        poissonDeviance: For the two families of counts, its mean.
    """

    rows: int
    droppedRows: int
    logDensity: float
    rmse: float
    meanAbsoluteError: float
    rSquared: float
    coverage: float
    accuracy: float
    auc: float
    poissonDeviance: float


class _StartingSpark(_generated.MixedModelParams):
    """These stages serve people who have a pandas frame, and no Spark yet."""

    def __init__(self, *java_object: Any) -> None:
        _start_spark()
        super().__init__(*java_object)

    @classmethod
    def read(cls) -> JavaMLReader[Self]:
        """Returns a reader of this stage, whichever language saved it."""
        _start_spark()
        return super().read()


@translating
class FittedMixedModel(_StartingSpark, JavaModel):
    """The posterior that a MixedModel found. Printing it shows its table."""

    def __init__(self, java_model: Any = None) -> None:
        super().__init__(java_model)

    @property
    def diagnostics(self) -> Diagnostics:
        """Whether the posterior can be trusted, and if not, why."""
        return as_record(Diagnostics, self._twin("diagnostics").diagnostics())

    @property
    def numRows(self) -> int:
        """The rows that were fitted."""
        return int(self._twin("numRows").numRows())

    @property
    def numDroppedRows(self) -> int:
        """The rows that the fit dropped for a missing value."""
        return int(self._twin("numDroppedRows").numDroppedRows())

    @property
    def numGroups(self) -> dict[str, int]:
        """How many groups each grouping has."""
        return dict(as_python(self._twin("numGroups").numGroups()))

    @property
    def priorsUsed(self) -> dict[str, str]:
        """The prior of each line of the summary."""
        return dict(as_python(self._twin("priorsUsed").priorsUsed()))

    def table(self) -> str:
        """Returns the fit as text, in the order of lme4's summary, with its priors and its verdict."""
        return str(self._twin("table").table())

    def summary(self) -> pd.DataFrame:
        """Returns the mean, sd, q05 and q95 of each coefficient, and of such as ``"sd(1|g)"`` and ``"sigma"``."""
        return as_summary(as_python(self._twin("summary").summary()))

    def coefficients(self) -> pd.DataFrame:
        """Returns the fixed effects, with which the summary starts."""
        return as_summary(as_python(self._twin("coefficients").coefficients()))

    def estimate(self, name: str) -> pd.Series:
        """Returns one line of the summary."""
        return as_summary([as_python(self._twin("estimate").estimate(name))]).iloc[0]

    def draws(self, name: str) -> Floats:
        """Returns draws of one line of the summary. The draws at one index, over all lines, are one joint draw."""
        return fetch_draws(self._twin("draws"), name)

    def groupEffects(self) -> pd.DataFrame:
        """Returns how each group departs from the fixed effects, by grouping, level and term. Levels are strings."""
        twin = self._twin("groupEffects")
        lines = json.loads(_library.java_class("internal.python.PosteriorValues").groupEffects(twin))
        frame = pd.DataFrame(lines, columns=["grouping", "level", "term", *STATISTICS])
        return frame.astype(dict.fromkeys(STATISTICS, float))

    def predict(self, frame: DataFrame | pd.DataFrame) -> pd.DataFrame:
        """Returns each row's mean and sd, the interval of a new response, and that of the mean.

        The columns are mean, sd, lower, upper, meanLower and meanUpper. It collects every row. For many, use
        ``transform``.
        """
        alone = dict.fromkeys((self.predictionCol, self.drawsCol, self.heldOutCol), "")
        column = "sparksvi_predictive"
        predicted = self.copy({**alone, self.predictiveCol: column}).transform(self._rows(frame)).select(f"{column}.*")
        values = np.array(predicted.collect(), dtype=float) if _library.is_remote() else fetch_rows(predicted)
        index = frame.index if isinstance(frame, pd.DataFrame) else None
        return pd.DataFrame(values.reshape(-1, len(predicted.columns)), columns=predicted.columns, index=index)

    def evaluate(self, frame: DataFrame | pd.DataFrame) -> MixedEvaluation:
        """Scores the predictions of rows that have their responses."""
        twin = self._twin("evaluate")
        with notes_as_warnings():
            return as_record(MixedEvaluation, twin.evaluate(self._rows(frame)._jdf))

    def report(self, frame: DataFrame | pd.DataFrame | None = None, *, title: str = "Mixed model") -> Report:
        """Returns the model's page, which a notebook shows inline. Rows add a check of the predictions."""
        twin = self._twin("report")
        page = _library.java_class("internal.report.MixedReport")(twin, title)
        return Report(page.html(None if frame is None else self._rows(frame)._jdf))

    def _transform(self, dataset: DataFrame | pd.DataFrame) -> DataFrame:
        return super()._transform(as_spark_frame(dataset))

    def _rows(self, frame: DataFrame | pd.DataFrame) -> DataFrame:
        """Converts only the columns that the fit read. Where one that is needed is missing, it keeps all."""
        if _library.is_remote() or not isinstance(frame, pd.DataFrame):
            return as_spark_frame(frame)
        twin, present = self._java_obj, set(map(str, frame.columns))
        needed = set(as_python(twin.mixedFit().plan().request().predictors()))
        return as_spark_frame(frame, needed | (present & set(as_python(twin.inputColumns()))))

    def __str__(self) -> str:
        return repr(self) if _library.is_remote() else self.table()

    def __copy__(self) -> Self:
        """PySpark's copies share the Java model, where a pickle holds all of it."""
        copy = object.__new__(type(self))
        vars(copy).update(vars(self))
        return copy

    def __reduce__(self) -> tuple[Any, ...]:
        twin = self._twin("__reduce__")
        with TemporaryDirectory(prefix="sparksvi-") as scratch:
            folder = Path(scratch, "model")
            twin.save(f"file:{folder}")
            files = [file for file in folder.rglob("[!.]*") if file.is_file()]
            return _unpickled, ({file.relative_to(folder).as_posix(): file.read_bytes() for file in files},)


@translating
class _TwinnedEstimator(_StartingSpark, Followed, JavaEstimator[FittedMixedModel]):
    def __init__(self) -> None:
        super().__init__()
        self._create_twin()

    def _create_model(self, java_model: Any) -> FittedMixedModel:
        return FittedMixedModel(java_model)

    def _fit(self, dataset: DataFrame | pd.DataFrame) -> FittedMixedModel:
        formula = self.getFormula() if self.isSet(self.formula) else ""
        categories: dict[str, list[str]] = {}
        if isinstance(dataset, pd.DataFrame):
            dataset, categories = _with_text_categories(dataset, formula)
        if _library.is_remote():
            with self._explaining_params():
                return super()._fit(as_spark_frame(dataset))
        used: list[str] = []
        if formula and isinstance(dataset, pd.DataFrame):
            names, weights = list(map(str, dataset.columns)), self.getWeightCol()
            parsed = _library.java_class("internal.formula.RegressionFormula").parse(formula, names, [weights])
            named = {*as_python(parsed.columns()), *as_python(parsed.whole().names())}
            used = [name for name in names if name in named] + [weights] * (weights not in ("", *named))
        fitted = self._fit_followed(as_spark_frame(dataset, used)._jdf)
        _warn_of_order(categories, as_python(fitted.mixedFit().plan().coding().levels()))
        return self._copyValues(self._create_model(fitted))


class MixedModel(_generated.MixedModelKeywords, _TwinnedEstimator):
    """Fits a regression with groups, from a formula in lme4's notation, to a Spark or pandas frame.

    It starts a local Spark if none is running. A posterior that fails its checks is warned of.

    Examples:
        >>> model = MixedModel(formula="bought ~ price + (1 | user)", family="binomial").fit(visits)
        >>> print(model)
    """


def _start_spark() -> None:
    if SparkContext._active_spark_context is None and not _library.is_remote():
        spark_session()


def _with_text_categories(frame: pd.DataFrame, formula: str) -> tuple[pd.DataFrame, dict[str, list[str]]]:
    """Makes a Categorical of numbers text, and so a factor, unless factor() does. Also returns each one's levels."""
    frame, categories = frame.copy(deep=False), {}
    for place, (name, column) in enumerate(frame.items()):
        if not isinstance(column.dtype, pd.CategoricalDtype):
            continue
        levels = column.cat.categories
        is_numeric = levels.dtype.kind in "iuf"
        categories[str(name)] = [str(level).removesuffix(".0" * is_numeric) for level in levels]
        if is_numeric and not re.search(rf"factor\(\s*`?{re.escape(str(name))}`?\s*[,)]", formula):
            frame.isetitem(place, column.cat.rename_categories(categories[str(name)]).array)
    return frame, categories


def _warn_of_order(categories: dict[str, list[str]], levels: dict[str, list[str]]) -> None:
    for name, given in categories.items():
        used = levels.get(name) or levels.get(f"`{name}`") or levels.get(f"factor({name})") or []
        own = [level for level in given if level in used]
        if len(own) == len(used) and own != used:
            listed = ", ".join(json.dumps(level, ensure_ascii=False) for level in own)
            remedy = f"For the Categorical's own order, write factor({name}, levels = c({listed}))."
            warn([f"The levels of {name!r} were sorted, so its baseline is {used[0]!r}. {remedy}"])


def _unpickled(files: dict[str, bytes]) -> FittedMixedModel:
    """Pickles hold this function's name."""
    with TemporaryDirectory(prefix="sparksvi-") as scratch:
        for name, content in files.items():
            Path(scratch, name).parent.mkdir(exist_ok=True)
            Path(scratch, name).write_bytes(content)
        return FittedMixedModel.load(f"file:{scratch}")
