"""The stages that run a model of your own by the built-in models' loop."""

import json

from pyspark.ml.linalg import DenseVector
from pyspark.sql import DataFrame

from sparksvi._errors import translating
from sparksvi._transfer import fetch_matrix
from sparksvi.ml import _generated
from sparksvi.ml._estimators import SviEstimator
from sparksvi.ml._models import SviModel


class _DerivedFeaturesCol(_generated.CustomEstimatorParams):
    def getFeaturesCol(self) -> str:
        """Gets featuresCol. Unless it is set, it is the field that the model names."""
        if self.isSet(self.featuresCol) or not self.isSet(self.modelSpec):
            return super().getFeaturesCol()
        fields = (step["name"] for step in json.loads(self.getModelSpec())["steps"] if step["op"] == "field")
        return next(fields, super().getFeaturesCol())


@translating
class CustomModel(_DerivedFeaturesCol, SviModel):
    """A fitted CustomEstimator. Its ``latentCol`` has the last variable that the model declares for each row."""

    def globalMeans(self, name: str) -> DenseVector:
        """The posterior means of the global variable of this name. A matrix goes row by row."""
        return self._global("globalMeans", name)

    def globalStdDevs(self, name: str) -> DenseVector:
        """The posterior standard deviations, laid out as globalMeans."""
        return self._global("globalStdDevs", name)

    def sample(self, numRows: int, seed: int = 0) -> DataFrame:
        """Always raises, since only the built-in models draw new rows."""
        raise NotImplementedError("A CustomModel cannot draw new rows.")

    def _global(self, method: str, name: str) -> DenseVector:
        values = getattr(self._twin(method), method)(name)
        row = self._new_java_obj("org.apache.spark.ml.linalg.DenseMatrix", 1, values.size(), values.toArray())
        return DenseVector(fetch_matrix(row)[0])


class CustomEstimator(_DerivedFeaturesCol, _generated.CustomEstimatorKeywords, SviEstimator[CustomModel]):
    """Fits a factor model of your own, written in ``sparksvi.model``, whose one field is a vector.

    Its posterior treats all unknowns as independent, which suits large matrices of weights, but makes its
    deviations too small.

    Examples:
        >>> def topics(row):
        ...     w = sample("w", Gamma(0.1, 0.3), shape=(20, row["words"].size))
        ...     z = sample("z", Gamma(0.1, 0.1), shape=20, by=row)
        ...     observe(row["words"], Poisson(z @ w))
        >>> CustomEstimator().setModelSpec(topics).fit(counts).globalMeans("w")
    """

    _model_class = CustomModel
