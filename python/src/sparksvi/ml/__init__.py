"""Stages for PySpark's pipelines. They have the names, Params and saved form of Java's sparksvi.ml."""

from sparksvi.ml._bayesian import BayesianEstimator, BayesianModel, Diagnostics
from sparksvi.ml._custom import CustomEstimator, CustomModel
from sparksvi.ml._estimators import BetaGammaFactorization, SparseGammaDEF, SviEstimator, VariationalAutoencoder
from sparksvi.ml._evaluator import HeldOutEvaluator
from sparksvi.ml._factor_models import BetaGammaFactorizationModel, FactorModel, SparseGammaDEFModel
from sparksvi.ml._mixed import FittedMixedModel, MixedEvaluation, MixedModel
from sparksvi.ml._models import SviModel, VariationalAutoencoderModel
from sparksvi.ml._reader import InputMatrix, MatrixReader
from sparksvi.ml._report import Report
from sparksvi.ml._results import (
    AutoencoderEvaluation,
    Evaluation,
    Factor,
    GradientVariance,
    Part,
    TracePoint,
    TrainingSummary,
)
from sparksvi.ml._vectorizers import (
    EventVectorizer,
    EventVectorizerModel,
    TextVectorizer,
    TextVectorizerModel,
    Vectorizer,
    VectorizerModel,
)

__all__ = [
    "AutoencoderEvaluation",
    "BayesianEstimator",
    "BayesianModel",
    "BetaGammaFactorization",
    "BetaGammaFactorizationModel",
    "CustomEstimator",
    "CustomModel",
    "Diagnostics",
    "Evaluation",
    "EventVectorizer",
    "EventVectorizerModel",
    "Factor",
    "FactorModel",
    "FittedMixedModel",
    "GradientVariance",
    "HeldOutEvaluator",
    "InputMatrix",
    "MatrixReader",
    "MixedEvaluation",
    "MixedModel",
    "Part",
    "Report",
    "SparseGammaDEF",
    "SparseGammaDEFModel",
    "SviEstimator",
    "SviModel",
    "TextVectorizer",
    "TextVectorizerModel",
    "TracePoint",
    "TrainingSummary",
    "VariationalAutoencoder",
    "VariationalAutoencoderModel",
    "Vectorizer",
    "VectorizerModel",
]

# PySpark finds a stage's Java class by its module and name.
for _name in __all__:
    globals()[_name].__module__ = __name__
