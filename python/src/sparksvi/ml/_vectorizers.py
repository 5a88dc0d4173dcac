"""The stages that make vectors of text and of events. Their Params are in _generated.py."""

import json
import os
from typing import Any, TypeVar

from pyspark.ml.wrapper import JavaEstimator, JavaModel
from pyspark.sql import DataFrame

from sparksvi import _library
from sparksvi._errors import translating
from sparksvi._notes import notes_as_warnings
from sparksvi._paths import from_here
from sparksvi.ml import _generated


@translating
class VectorizerModel(_generated.VectorizerParams, JavaModel):
    """The columns that a vectorizer learned. Its output's metadata names them for the next stage."""

    def __init__(self, java_model: Any = None) -> None:
        super().__init__(java_model)

    @property
    def vocabulary(self) -> list[str]:
        """The words or items, in the order of the vectors' entries."""
        twin = self._twin("vocabulary")
        return list(json.loads(_library.python_values().json(twin.vocabulary())))

    def _transform(self, dataset: DataFrame) -> DataFrame:
        with notes_as_warnings():
            return super()._transform(dataset)


class TextVectorizerModel(_generated.TextVectorizerParams, VectorizerModel):
    """A fitted TextVectorizer. Its ``transform`` counts each row's words, lazily and with no shuffle."""


class EventVectorizerModel(_generated.EventVectorizerParams, VectorizerModel):
    """A fitted EventVectorizer. Its ``transform`` gives a row for each id, with that id as a string and a vector."""


_Model = TypeVar("_Model", bound=VectorizerModel)


@translating
class Vectorizer(_generated.VectorizerSetters, JavaEstimator[_Model]):
    """Learns a matrix's columns from a frame, as MatrixReader does."""

    _model_class: type[_Model]

    def __init__(self) -> None:
        super().__init__()
        self._create_twin()

    def _create_model(self, java_model: Any) -> _Model:
        return self._model_class(java_model)

    def _fit(self, dataset: DataFrame) -> _Model:
        with notes_as_warnings(), self._explaining_params():
            return super()._fit(dataset)


@translating
class TextVectorizer(_generated.TextVectorizerKeywords, Vectorizer[TextVectorizerModel]):
    """Learns the words of a column of strings, or of arrays of them, and how to split new text.

    Examples:
        >>> stages = [TextVectorizer(inputCol="body", minRows=5), SparseGammaDEF(topicDistributionCol="topics")]
        >>> Pipeline(stages=stages).fit(reviews).transform(reviews).select("body", "topics").show()
    """

    _model_class = TextVectorizerModel

    def _fit(self, dataset: DataFrame) -> TextVectorizerModel:
        """A relative path starts at Python's folder, which the JVM's does not follow."""
        given = {param: self.getOrDefault(param) for param in (self.stopWords, self.addStopWords)}
        files = {param: from_here(path) for param, path in given.items() if os.path.isfile(path)}
        return self._copyValues(super(TextVectorizer, self.copy(files))._fit(dataset))


class EventVectorizer(_generated.EventVectorizerKeywords, Vectorizer[EventVectorizerModel]):
    """Learns the items of a frame that has a record for each event, such as a purchase.

    Examples:
        >>> stages = [EventVectorizer(rowCol="user", itemCol="artist", valueCol="plays"), SparseGammaDEF()]
        >>> Pipeline(stages=stages).fit(plays).transform(plays).select("user", "latent").show()
    """

    _model_class = EventVectorizerModel
