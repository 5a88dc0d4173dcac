"""Bayesian inference on Apache Spark.

``sparksvi.model`` has the language for a model of your own, ``sparksvi.ml`` the stages for PySpark, and
``sparksvi.sklearn`` the estimators for scikit-learn.
Every fit runs in the Java library, whose jar is inside this package.
"""

from sparksvi._bundle import __version__, jar_path
from sparksvi._notes import SviWarning
from sparksvi._session import spark_session

__all__ = ["SviWarning", "__version__", "jar_path", "spark_session"]
