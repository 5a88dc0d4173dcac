"""The shorthand for the Estimator."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from sparksvi._session import spark_session
from sparksvi.model._tracing import Row, trace

if TYPE_CHECKING:
    import pandas as pd
    from pyspark.sql import DataFrame

    from sparksvi.ml import BayesianModel


def fit(model: Callable[[Row], object], frame: DataFrame | pd.DataFrame, **params: Any) -> BayesianModel:
    """Returns a model's posterior, given a Spark or pandas frame. It starts a local Spark if none is running.

    The keywords are BayesianEstimator's, such as ``seed``, or ``priorOnly=True`` for draws from the prior.
    """
    # The stages import this package.
    from pyspark.sql import SparkSession

    from sparksvi.ml import BayesianEstimator

    traced = trace(model)
    if SparkSession.getActiveSession() is None:
        spark_session()
    return BayesianEstimator(modelSpec=traced, **params).fit(frame)
