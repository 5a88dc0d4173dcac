"""The estimators. Their Params and keyword arguments are in _generated.py."""

from collections.abc import Iterable
from typing import Any, TypeVar

from pyspark.ml.functions import array_to_vector
from pyspark.ml.util import JavaMLWriter
from pyspark.ml.wrapper import JavaEstimator
from pyspark.sql import DataFrame
from pyspark.sql.types import ArrayType
from typing_extensions import Self

from sparksvi import _library
from sparksvi._errors import translating
from sparksvi.ml import _generated
from sparksvi.ml._derived import DerivedInferenceSteps, DerivedTol, DerivedWidths
from sparksvi.ml._factor_models import BetaGammaFactorizationModel, SparseGammaDEFModel
from sparksvi.ml._fitting import Followed
from sparksvi.ml._models import SviModel, VariationalAutoencoderModel, as_words, java_words

_Model = TypeVar("_Model", bound=SviModel)


@translating
class SviEstimator(DerivedTol, _generated.SharedSetters, Followed, JavaEstimator[_Model]):
    """Fits a model by stochastic variational inference.

    The fit reads its input once and caches it by itself. Interrupting Python ends the fit.
    """

    _model_class: type[_Model]

    def __init__(self) -> None:
        super().__init__()
        self._create_twin()
        self._earlier_steps = 0
        self._remote_vocabulary: list[str] = []

    def setVocabulary(self, words: Iterable[str]) -> Self:
        """Names the data's columns. Without it, names are taken from the column's ML attributes."""
        if _library.is_remote():
            self._remote_vocabulary = as_words(words)
        else:
            self._java_obj.setVocabulary(java_words(words))
        return self

    def setInitialModel(self, model: _Model) -> Self:
        """Goes on from a fitted model of the same size, for up to maxIter more steps."""
        twin = self._twin("setInitialModel")
        if not isinstance(model, self._model_class):
            raise TypeError(f"The initial model must be a {self._model_class.__name__}, not a {type(model).__name__}.")
        twin.setInitialModel(model._to_java())
        self._earlier_steps = model.summary.totalIterations
        return self

    def write(self) -> JavaMLWriter:
        """Returns a writer of this estimator."""
        if self._remote_vocabulary:
            raise NotImplementedError(
                "An estimator's vocabulary cannot be saved through Spark Connect."
                " Save the fitted model, or call setVocabulary([]) first."
            )
        return super().write()

    def _create_model(self, java_model: Any) -> _Model:
        return self._model_class(java_model)

    def _fit(self, dataset: DataFrame) -> _Model:
        if not _library.is_remote():
            return self._fit_rows(dataset._jdf)
        with self._explaining_params():
            return super()._fit(self._with_vocabulary(dataset))

    def _fit_rows(self, java_rows: Any) -> _Model:
        return self._copyValues(self._create_model(self._fit_followed(java_rows, self._earlier_steps)))

    def _with_vocabulary(self, dataset: DataFrame) -> DataFrame:
        """A Connect server is sent Params and rows alone, so the words go as the column's ML attributes."""
        name = self.getFeaturesCol()
        if not self._remote_vocabulary or name not in dataset.columns:
            return dataset
        field = dataset.schema[name]
        column = dataset["`" + name.replace("`", "``") + "`"]
        if isinstance(field.dataType, ArrayType):
            column = array_to_vector(column)
        words = self._remote_vocabulary
        named = [{"idx": index, "name": word} if word else {"idx": index} for index, word in enumerate(words)]
        attributes = {"num_attrs": len(words), "attrs": {"numeric": named}}
        return dataset.select(column.alias(name, metadata={**field.metadata, "ml_attr": attributes}))


class SparseGammaDEF(DerivedWidths, _generated.SparseGammaDEFKeywords, SviEstimator[SparseGammaDEFModel]):
    """Fits the sparse gamma deep exponential family to counts.

    It is a topic model whose upper layers say which topics go together. With one layer it is Poisson
    factorization. ``explainParams()`` describes the keyword arguments, none of which needs tuning.

    Examples:
        >>> model = SparseGammaDEF(k=20, topicDistributionCol="topics").fit(counts)
        >>> model.describeTopics(6).select("terms", "share").show()
    """

    _model_class = SparseGammaDEFModel


class BetaGammaFactorization(
    DerivedInferenceSteps, _generated.BetaGammaFactorizationKeywords, SviEstimator[BetaGammaFactorizationModel]
):
    """Fits the beta-gamma factorization to binary data.

    ``explainParams()`` describes the keyword arguments. Data with few ones does best with ``fitIntercept``.

    Examples:
        >>> model = BetaGammaFactorization(k=20, fitIntercept=True).fit(baskets)
        >>> model.transform(baskets).select("latent").show()
    """

    _model_class = BetaGammaFactorizationModel


class VariationalAutoencoder(_generated.VariationalAutoencoderKeywords, SviEstimator[VariationalAutoencoderModel]):
    """Fits a variational autoencoder to binary or grey data, with antithetic draws.

    ``explainParams()`` describes the keyword arguments. It refuses those that concern the other models'
    gradients and inference, such as ``recipe``, ``estimator`` and ``inferenceSteps``.

    Examples:
        >>> model = VariationalAutoencoder(k=10).fit(pictures)
        >>> model.evaluate(others).logLikelihoodPerRow
    """

    _model_class = VariationalAutoencoderModel
