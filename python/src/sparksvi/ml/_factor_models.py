"""The fitted factorizations."""

import json
from typing import Any

import numpy as np
import pandas as pd
from pyspark.ml.linalg import DenseMatrix, DenseVector
from pyspark.sql import DataFrame

from sparksvi._errors import translating
from sparksvi._library import python_values
from sparksvi._transfer import Floats, fetch_matrix
from sparksvi.ml import _generated
from sparksvi.ml._derived import DerivedInferenceSteps, DerivedWidths
from sparksvi.ml._models import SviModel
from sparksvi.ml._results import Evaluation, Factor, GradientVariance, Part, read_fields


@translating
class FactorModel(_generated.FactorParams, SviModel):
    """A fitted factorization: layers of non-negative weights, with layer 0 next to the data."""

    def numLayers(self) -> int:
        """How many layers of weights there are."""
        return int(self._twin("numLayers").numLayers())

    def weightMeans(self, layer: int = 0) -> DenseMatrix:
        """The posterior means of a layer's weights: a row for each factor, a column for each below."""
        return _dense_matrix(self._numbers("weightMeans", layer))

    def weightStdDevs(self, layer: int = 0) -> DenseMatrix:
        """The posterior standard deviations, laid out as weightMeans."""
        return _dense_matrix(self._numbers("weightStdDevs", layer))

    def factorShares(self, layer: int = 0) -> DenseVector:
        """Each factor's share of the training data. They sum to 1, and an unused factor's is near 0."""
        return self._vector("factorShares", int(layer))

    def factors(self, layer: int = 0, maxParts: int = 10) -> list[Factor]:
        """Returns a layer's factors in order, each with its strongest parts."""
        return self._factors("factors", layer, maxParts)

    def liveFactors(self, layer: int = 0, maxParts: int = 10) -> list[Factor]:
        """As factors, but without those that are switched off, here or in the layer below."""
        return self._factors("liveFactors", layer, maxParts)

    def describeTopics(self, maxTermsPerTopic: int = 10) -> DataFrame:
        """Returns LDA's columns topic, termIndices and termWeights, and then terms, termStdDevs and share."""
        return self._frame("describeTopics", int(maxTermsPerTopic))

    def topicsFrame(self, numWords: int = 10, layer: int = 0) -> pd.DataFrame:
        """Returns a layer's live factors as a pandas frame, the largest first.

        The index is the factor's number. The columns are its share, its parent if there is a layer above, its
        direction for binary data, and then its words from 1. An upper factor has up to eight words, which set
        it apart from the rest of its layer.
        """
        factors = self._largest_first("topicsFrame", layer, numWords)
        index = pd.Index([factor.index for factor in factors], name="group" if layer > 0 else "topic")
        frame = pd.DataFrame({"share": [factor.share for factor in factors]}, index)
        if layer + 1 < self.numLayers():
            frame["parent"] = pd.array([factor.parent for factor in factors], dtype="Int64")
        if isinstance(self, BetaGammaFactorizationModel):
            frame["direction"] = [factor.direction.lower() for factor in factors]
        words = [each.label[:numWords] if layer > 0 else [part.name for part in each.parts] for each in factors]
        return frame.join(pd.DataFrame(words, index).rename(columns=lambda rank: rank + 1))

    def evaluate(self, dataset: DataFrame, heldOutFeaturesCol: str | None = None) -> Evaluation:
        """Scores rows on heldOutFraction of each, or on a second column that was set aside from them."""
        columns = [] if heldOutFeaturesCol is None else [heldOutFeaturesCol]
        return read_fields(Evaluation, self._on_rows("evaluate", dataset, *columns))

    def gradientVariances(self, dataset: DataFrame, repeats: int) -> list[GradientVariance]:
        """Measures each estimator's gradient variance at this posterior, from so many gradients."""
        variances = self._on_rows("gradientVariances", dataset, int(repeats))
        return [read_fields(GradientVariance, variance) for variance in _elements(variances)]

    def _numbers(self, method: str, layer: int) -> Floats:
        return fetch_matrix(getattr(self._twin(method), method)(int(layer)))

    def _vector(self, method: str, *arguments: int) -> DenseVector:
        self._twin(method)
        vector: DenseVector = self._call_java(method, *arguments)
        return vector

    def _factors(self, method: str, layer: int, max_parts: int) -> list[Factor]:
        factors = getattr(self._twin(method), method)(int(layer), int(max_parts))
        return [
            Factor(**{**factor, "parts": [Part(**part) for part in factor["parts"]]})
            for factor in json.loads(python_values().factors(factors))
        ]

    def _largest_first(self, caller: str, layer: int, max_parts: int) -> list[Factor]:
        self._twin(caller)
        return sorted(self.liveFactors(layer, max_parts), key=lambda factor: -factor.share)


@translating
class SparseGammaDEFModel(DerivedWidths, FactorModel):
    """A fitted SparseGammaDEF. It has the methods of PySpark's LDAModel, under their names."""

    def vocabSize(self) -> int:
        """The number of words, or columns."""
        return int(self._twin("vocabSize").vocabSize())

    def topicsMatrix(self) -> DenseMatrix:
        """The bottom layer's weight means, with a row for each word and a column for each topic."""
        return _dense_matrix(fetch_matrix(self._twin("topicsMatrix").topicsMatrix()))

    def describeHierarchy(self, maxChildren: int = 10, all: bool = False) -> DataFrame:
        """Describes each live factor of the upper layers by its strongest children, or every one if ``all``."""
        return self._frame("describeHierarchy", int(maxChildren), bool(all))

    def logLikelihood(self, dataset: DataFrame) -> float:
        """The ELBO of these rows with the weights' own terms: a lower bound on their log likelihood."""
        return float(self._on_rows("logLikelihood", dataset))

    def logPerplexity(self, dataset: DataFrame) -> float:
        """Minus logLikelihood for each token. It improves with the rows, so compare models by evaluate."""
        return float(self._on_rows("logPerplexity", dataset))

    def pyLDAvisArguments(self) -> dict[str, Any]:
        """Returns the keyword arguments of ``pyLDAvis.prepare``. Its circle n is line n of topicsFrame.

        pyLDAvis uses the documents only to add up each topic's tokens. The model knows those sums, so it
        gives them as one document, and needs no pass over the data.
        """
        topics = self._largest_first("pyLDAvisArguments", 0, 1)
        weights = self._numbers("weightMeans", 0)[[topic.index for topic in topics]]
        words = weights / weights.sum(axis=1, keepdims=True)
        tokens = python_values().trainingTotal(self._java_obj) * np.array([topic.share for topic in topics])
        return {
            "topic_term_dists": words,
            "doc_topic_dists": tokens[np.newaxis] / tokens.sum(),
            "doc_lengths": [tokens.sum()],
            "vocab": self.vocabulary or [str(column) for column in range(words.shape[1])],
            "term_frequency": tokens @ words,
            "sort_topics": False,
        }


@translating
class BetaGammaFactorizationModel(DerivedInferenceSteps, FactorModel):
    """A fitted BetaGammaFactorization."""

    @property
    def interceptVector(self) -> DenseVector:
        """What is added to each column's logit. It is all zeros without fitIntercept."""
        return self._vector("interceptVector")


def _dense_matrix(numbers: Floats) -> DenseMatrix:
    return DenseMatrix(numbers.shape[0], numbers.shape[1], numbers.ravel(), isTransposed=True)


def _elements(java_list: Any) -> list[Any]:
    return [java_list.get(index) for index in range(java_list.size())]
