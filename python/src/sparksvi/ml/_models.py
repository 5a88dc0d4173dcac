"""What every fitted model has, and the autoencoder's."""

import json
from collections.abc import Iterable
from typing import Any

from pyspark.ml.wrapper import JavaModel, JavaParams
from pyspark.sql import DataFrame
from typing_extensions import Self

from sparksvi import _library
from sparksvi._errors import translating
from sparksvi._notes import notes_as_warnings
from sparksvi._paths import from_here
from sparksvi.ml import _generated
from sparksvi.ml._derived import DerivedTol
from sparksvi.ml._report import Report
from sparksvi.ml._results import AutoencoderEvaluation, TrainingSummary, read_fields, trace_point


def as_words(words: Iterable[object]) -> list[str]:
    if isinstance(words, str):
        raise TypeError(f"The names must be a list, not the one string {words!r}.")
    if isinstance(words, dict):
        raise TypeError("The names must be a list in the columns' order, not a dict. Use get_feature_names_out().")
    return [str(word) for word in words]


def java_words(words: Iterable[object]) -> Any:
    """Returns a String[], which takes one call however many they are."""
    return _library.python_values().strings(json.dumps(as_words(words)))


@translating
class SviModel(DerivedTol, JavaModel):
    """A fitted posterior over a model's weights.

    ``transform`` infers each row's own latents with the weights frozen, in one pass with no shuffle. Where the
    data's columns and the model's both have names, they are matched by name, and a row that has values only in
    columns which the model lacks gets NaN.
    """

    def __init__(self, java_model: Any = None) -> None:
        super().__init__(java_model)

    @staticmethod
    def loadAny(path: Any) -> "SviModel":
        """Loads a saved model of any built-in kind, or a CustomModel."""
        _library.require_classic("loadAny", "Call load on the model's own class.")
        java_model = _library.java_class("ml.SviModel").loadAny(from_here(str(path)))
        if java_model.hasParam("rowModel") and java_model.isSet(java_model.getParam("rowModel")):
            raise ValueError(f"{path} holds a RowModel, which only Java can use.")
        return JavaParams._from_java(java_model)

    @property
    def numFeatures(self) -> int:
        """The number of columns in the data."""
        return int(self._twin("numFeatures").numFeatures())

    @property
    def vocabulary(self) -> list[str]:
        """The names of the data's columns. It is empty if they have none."""
        twin = self._twin("vocabulary")
        return list(json.loads(_library.python_values().json(twin.vocabulary())))

    def withVocabulary(self, words: Iterable[str]) -> Self:
        """Returns a copy whose columns have these names, such as a CountVectorizerModel's words."""
        twin = self._twin("withVocabulary")
        return self._copyValues(type(self)(twin.withVocabulary(java_words(words))))

    @property
    def summary(self) -> TrainingSummary:
        """How the fit went."""
        twin = self._twin("summary")
        trace = [trace_point(point) for point in json.loads(_library.python_values().trace(twin))]
        return read_fields(TrainingSummary, twin.summary(), trace=trace, stopReason=twin.summary().stopReason().name())

    def hasTrainingState(self) -> bool:
        """Whether the model holds what keepTrainingState asks for."""
        return bool(self._twin("hasTrainingState").hasTrainingState())

    def releaseTrainingState(self) -> None:
        """Frees the training state on the executors. The posterior is unchanged."""
        self._twin("releaseTrainingState").releaseTrainingState()

    def sample(self, numRows: int, seed: int = 0) -> DataFrame:
        """Draws new rows from the model, into featuresCol. They depend only on the seed."""
        return self._frame("sample", int(numRows), int(seed))

    def report(
        self,
        dataset: DataFrame | None = None,
        *,
        nameCol: str | None = None,
        title: str | None = None,
        imageSize: tuple[int, int] | None = None,
    ) -> Report:
        """Returns the model's page, which a notebook shows inline.

        Args:
            dataset: Rows from which to show each factor's strongest and, for pictures, reconstructions.
            nameCol: The column to call those rows by. The default is "name", if there is one.
            title: The page's heading.
            imageSize: The height and width of a row, if it is a picture.
        """
        page = self._page(title, imageSize)
        if dataset is not None:
            if nameCol is not None and nameCol not in dataset.columns:
                raise ValueError(f"There is no column '{nameCol}' among {dataset.columns}. Correct nameCol.")
            with notes_as_warnings():
                page.withRows(dataset._jdf, nameCol or ("name" if "name" in dataset.columns else ""))
        return Report(page.html())

    def _transform(self, dataset: DataFrame) -> DataFrame:
        with notes_as_warnings():
            return super()._transform(dataset)

    def _on_rows(self, method: str, dataset: DataFrame, *arguments: Any) -> Any:
        """Calls a Java method that takes new rows."""
        twin = self._twin(method)
        with notes_as_warnings():
            return getattr(twin, method)(dataset._jdf, *arguments)

    def _page(self, title: str | None, image_size: tuple[int, int] | None) -> Any:
        twin = self._twin("report")
        page = _library.java_class("internal.python.InlineReport")(twin, title or type(self).__name__)
        if image_size is not None:
            height, width = image_size
            page.asPictures(int(height), int(width))
        return page

    def _frame(self, method: str, *arguments: Any) -> DataFrame:
        self._twin(method)
        frame: DataFrame = self._call_java(method, *arguments)
        return frame


@translating
class VariationalAutoencoderModel(_generated.VariationalAutoencoderParams, SviModel):
    """A fitted VariationalAutoencoder. Its ``transform`` runs the encoder."""

    def effectiveMaxValue(self) -> float:
        """The value of a white pixel: maxValue, or if that is 0, what the fit chose."""
        return float(self._twin("effectiveMaxValue").effectiveMaxValue())

    def evaluate(self, dataset: DataFrame) -> AutoencoderEvaluation:
        """Scores rows. A Bernoulli model first draws zeros and ones from grey values, once, by seed."""
        return read_fields(AutoencoderEvaluation, self._on_rows("evaluate", dataset))
