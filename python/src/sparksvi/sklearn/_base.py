"""What the two estimators share."""

import json
import numbers
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted
from typing_extensions import Self

from sparksvi import ml
from sparksvi._notes import notes_as_warnings
from sparksvi._transfer import Floats, handed_over, infer
from sparksvi.ml._models import as_words
from sparksvi.sklearn._input import Domain, Rows, read_rows
from sparksvi.sklearn._portable import PortableModel, running_session

_SHARED_PARAMS = {
    "n_components": "k",
    "max_iter": "maxIter",
    "tol": "tol",
    "weight_shape": "weightShape",
    "weight_rate": "weightRate",
    "allow_missing": "allowMissing",
}

# The estimator names its own columns, gives every row an output, and keeps nothing on the executors.
_FIXED_PARAMS = ("handleInvalid", "keepTrainingState")


class Factorization(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """A stage of sparksvi.ml, behind scikit-learn's interface."""

    _stage: ClassVar[type[ml.SviEstimator[Any]]]
    _domain: ClassVar[Domain]
    _own_params: ClassVar[Mapping[str, str]]

    allow_missing: bool
    random_state: int | np.random.RandomState | None
    verbose: bool | None
    spark_params: Mapping[str, Any] | None

    def fit(self, X: Any, y: Any = None) -> Self:
        """Fits the model to a SciPy sparse matrix, an array, a pandas frame or an AnnData. y is ignored."""
        self.__dict__.pop("_portable", None)
        rows = self._read(X, reset=True)
        spark = running_session()
        stage = self._configured_stage()
        with handed_over(spark, rows.matrix, rows.words()) as handed, self._naming_parameters():
            model = stage._fit_rows(handed)
        self._keep(model)
        self._portable = PortableModel(model)
        if not self.summary_.converged and model.getTol() > 0:
            remedy = "Raise max_iter." if self.summary_.stopReason == "MAX_ITER" else "Try a smaller stepSize."
            message = f"The fit stopped after {self.n_iter_} steps, by {self.summary_.stopReason}. {remedy}"
            warnings.warn(message, ConvergenceWarning, stacklevel=2)
        return self

    def transform(self, X: Any) -> Floats:
        """Returns the posterior means of each row's latents, with a column for each component.

        Where X and the model both have column names, they are matched by name. A row that has values only in
        columns which the model lacks gets NaN.
        """
        check_is_fitted(self)
        return self._infer(X, "LATENT", self.n_components_)

    def reconstruct(self, X: Any) -> Floats:
        """Returns each entry's predicted rate or probability, missing ones too, as a dense array."""
        check_is_fitted(self)
        return self._infer(X, "RECONSTRUCTION", self.n_features_in_)

    def score(self, X: Any, y: Any = None) -> float:
        """Hides a fifth of each row, and returns the mean log probability of a hidden token or entry.

        Higher is better. It does not favour larger models, so it suits GridSearchCV.
        """
        check_is_fitted(self)
        log_probability, hidden = self._infer(X, "HELD_OUT", 2).sum(axis=0)
        if hidden == 0:
            raise ValueError("Nothing is held out in these rows. Give score more data.")
        return float(log_probability / hidden)

    def set_vocabulary(self, words: Iterable[str]) -> Self:
        """Names the columns of a fitted model, as by a CountVectorizer's get_feature_names_out()."""
        self._portable = PortableModel(self.to_spark().withVocabulary(words))
        return self

    def topics(self, n_words: int = 10, layer: int = 0) -> pd.DataFrame:
        """Returns a layer's live factors as a frame, the largest first, with their shares and words."""
        return self.to_spark().topicsFrame(n_words, layer)

    def report(
        self,
        X: Any = None,
        *,
        row_names: Iterable[str] | None = None,
        title: str | None = None,
        image_size: tuple[int, int] | None = None,
    ) -> ml.Report:
        """Returns the model's page, which a notebook shows inline.

        Parameters
        ----------
        X : matrix, optional
            Rows from which to show each factor's strongest and, for pictures, reconstructions.
        row_names : list of str, optional
            What to call those rows, such as their text. The default is a frame's or an AnnData's index.
        title : str, optional
            The page's heading.
        image_size : (int, int), optional
            The height and width of a row, if it is a picture.
        """
        page = self.to_spark()._page(title or type(self).__name__, image_size)
        if X is None:
            return ml.Report(page.html())
        rows = self._read(X)
        names = rows.row_names if row_names is None else row_names
        lending = handed_over(running_session(), rows.matrix, rows.words())
        with self._naming_the_input(rows), lending as handed, notes_as_warnings():
            if names is None:
                page.withRows(handed.dataFrame(), "")
            elif len(words := as_words(names)) == rows.matrix.shape[0]:
                page.withNamedRows(handed.dataFrame(), json.dumps(words))
            else:
                raise ValueError(f"row_names has {len(words)} names for {rows.matrix.shape[0]} rows. Give one each.")
            return ml.Report(page.html())

    def to_spark(self) -> ml.FactorModel:
        """Returns the fitted model of sparksvi.ml, to save for Java and the svi command or to run on a DataFrame."""
        check_is_fitted(self)
        return self._portable.model().copy()

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_portable")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.positive_only = self._threshold() is None
        tags.input_tags.allow_nan = bool(self.allow_missing)
        # The nearest that scikit-learn has to a tag for whole numbers.
        tags.input_tags.categorical = self._threshold() is None
        return tags

    def __getstate__(self) -> dict[str, Any]:
        state = dict(super().__getstate__())
        if "_portable" in state:
            state["_saved_model"] = state.pop("_portable").archive()
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = dict(state)
        if "_saved_model" in state:
            state["_portable"] = PortableModel(archive=state.pop("_saved_model"))
        super().__setstate__(state)

    @property
    def _n_features_out(self) -> int:
        return self.n_components_

    def _threshold(self) -> float | None:
        return None

    def _keep(self, model: Any) -> None:
        """Copies out what can be read without Spark."""
        self.components_: Floats = model._numbers("weightMeans", 0)
        self.n_components_: int = len(self.components_)
        self.shares_: Floats = model.factorShares(0).toArray().copy()
        self.summary_: ml.TrainingSummary = model.summary
        self.n_iter_: int = self.summary_.totalIterations

    def _configured_stage(self) -> ml.SviEstimator[Any]:
        stage = self._stage()
        named = {**_SHARED_PARAMS, **self._own_params}
        with self._naming_parameters():
            stage._update({param: _plain(getattr(self, name)) for name, param in named.items()})
        stage.setSeed(self._seed())
        own_names = {param: name for name, param in named.items()} | {"seed": "random_state"}
        for param, value in (self.spark_params or {}).items():
            if param in own_names:
                raise ValueError(f"spark_params cannot set {param}. Use the parameter {own_names[param]}.")
            if not stage.hasParam(param) or param.endswith("Col") or param in _FIXED_PARAMS:
                raise ValueError(f"spark_params cannot set {param}. It takes the Params that concern the fit.")
            stage._update({param: _plain(value)})
        return stage if self.verbose is None else stage.setShowProgress(bool(self.verbose))

    def _seed(self) -> int:
        if isinstance(self.random_state, numbers.Integral):
            return int(self.random_state)
        return int(check_random_state(self.random_state).randint(np.iinfo(np.int32).max))

    @contextmanager
    def _naming_parameters(self) -> Iterator[None]:
        """Has a message about a Param call it by its name here."""
        try:
            yield
        except (TypeError, ValueError) as failure:
            message = str(failure)
            for name, param in {**_SHARED_PARAMS, **self._own_params}.items():
                if message.startswith((f"{param} cannot ", f"{param} is ")):
                    raise ValueError(name + message.removeprefix(param)) from None
                if f'param "{param}"' in message:
                    raise TypeError(f"{name} cannot be {getattr(self, name)!r}.{message.partition('.')[2]}") from None
            raise

    def _read(self, data: Any, *, reset: bool = False) -> Rows:
        return read_rows(self, data, reset=reset, threshold=self._threshold())

    def _infer(self, data: Any, output: str, width: int, array: int = 0) -> Floats:
        """Returns one array of each row's output, which Java's Output names."""
        rows = self._read(data)
        with self._naming_the_input(rows):
            return infer(self._portable.local(), rows.matrix, rows.words(), output, array, width)

    @contextmanager
    def _naming_the_input(self, rows: Rows) -> Iterator[None]:
        """The library lines new columns up with the model's. Its refusals call them X here."""
        try:
            yield
        except ValueError as failure:
            place, _, fault = str(failure).partition(": ")
            if place not in ("X", "Column 'features'"):
                raise
            if fault.startswith("it has "):
                # scikit-learn's checks look for its own words.
                name, width = type(self).__name__, rows.matrix.shape[1]
                heading = f"X has {width} features, but {name} is expecting {self.n_features_in_} features as input"
                raise ValueError(f"{heading}: {fault}") from None
            raise ValueError(f"X: {fault}") from None


def _plain(value: Any) -> Any:
    """PySpark refuses some of NumPy's scalars, which a grid of parameters often holds."""
    return value.item() if isinstance(value, np.generic) else value
