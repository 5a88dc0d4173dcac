from pyspark.ml.evaluation import JavaEvaluator
from pyspark.sql import DataFrame

from sparksvi._errors import translating
from sparksvi.ml import _generated
from sparksvi.ml._stage import Stage


@translating
class _TwinnedEvaluator(Stage, JavaEvaluator):
    def __init__(self) -> None:
        super().__init__()
        self._create_twin()

    def _evaluate(self, dataset: DataFrame) -> float:
        """It runs the lazy transform, whose failures are translated only in a method of our own."""
        return super()._evaluate(dataset)


class HeldOutEvaluator(_generated.HeldOutEvaluatorKeywords, _TwinnedEvaluator):
    """Scores a factor model on a part of each row that inference did not see, for CrossValidator.

    An evaluator is given only a model's output, so the estimator must add the column that this reads.

    Examples:
        >>> estimator = SparseGammaDEF(heldOutCol="heldOut")
        >>> grid = ParamGridBuilder().addGrid(estimator.k, [10, 40]).build()
        >>> CrossValidator(estimator=estimator, estimatorParamMaps=grid, evaluator=HeldOutEvaluator())
    """

    def isLargerBetter(self) -> bool:
        """Whether the metric should be maximized."""
        return self.getMetricName() == "logLikelihood"
