"""The two estimators, and what each has of its own."""

import numbers
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, cast

import numpy as np
from sklearn.utils.validation import check_is_fitted

from sparksvi import ml
from sparksvi._transfer import Floats
from sparksvi.sklearn._base import Factorization
from sparksvi.sklearn._input import BINARY, COUNTS, Rows


class SparseGammaDEF(Factorization):
    """A hierarchical topic model for counts: the sparse gamma deep exponential family.

    The counts are about ``transform(X) @ components_``, and upper layers say which topics go together.
    A parameter that is None keeps the library's default, and none needs tuning.

    Parameters
    ----------
    n_components : int, optional
        The number of topics, 100 by default. The upper layers follow it in proportion.
    layers : sequence of int, optional
        The width of each layer from the data up, in place of n_components.
    max_iter, tol : optional
        The most gradient steps to take, and the relative gain in the ELBO that counts as none.
    weight_shape, weight_rate, layer_shape, top_shape, top_rate : float, optional
        The gamma priors. All but the first are learned unless they are set.
    allow_missing : bool
        Whether NaN is a missing entry, rather than an error.
    anndata_layer : str, optional
        The layer of an AnnData that holds the counts, or "raw". The default is its X.
    random_state : int, RandomState or None
        An int is the library's seed.
    verbose : bool, optional
        Whether to draw a progress bar. By default it is drawn in a notebook and on a terminal.
    spark_params : dict, optional
        Further Params of sparksvi.ml.SparseGammaDEF, such as ``{"estimator": "rsvi"}``.

    Attributes
    ----------
    components_ : ndarray of shape (n_components_, n_features_in_)
        The posterior means of the topics' weights.
    upper_components_ : list of ndarray
        Each upper layer's weights, with a row for each of its factors and a column for each in the layer below.
    shares_ : ndarray of shape (n_components_,)
        Each topic's share of the training counts. It is near 0 for a topic that the data did not need.
    summary_ : sparksvi.ml.TrainingSummary
        How the fit went.
    n_components_, n_iter_, n_features_in_, feature_names_in_
        As in scikit-learn's own estimators.
    """

    _stage = ml.SparseGammaDEF
    _domain = COUNTS
    _own_params: ClassVar[Mapping[str, str]] = {
        "layers": "layers",
        "layer_shape": "layerShape",
        "top_shape": "topShape",
        "top_rate": "topRate",
    }

    def __init__(
        self,
        n_components: int | None = None,
        *,
        layers: Sequence[int] | None = None,
        max_iter: int | None = None,
        tol: float | None = None,
        weight_shape: float | None = None,
        weight_rate: float | None = None,
        layer_shape: float | None = None,
        top_shape: float | None = None,
        top_rate: float | None = None,
        allow_missing: bool = False,
        anndata_layer: str | None = None,
        random_state: int | np.random.RandomState | None = 0,
        verbose: bool | None = None,
        spark_params: Mapping[str, Any] | None = None,
    ) -> None:
        self.n_components = n_components
        self.layers = layers
        self.max_iter = max_iter
        self.tol = tol
        self.weight_shape = weight_shape
        self.weight_rate = weight_rate
        self.layer_shape = layer_shape
        self.top_shape = top_shape
        self.top_rate = top_rate
        self.allow_missing = allow_missing
        self.anndata_layer = anndata_layer
        self.random_state = random_state
        self.verbose = verbose
        self.spark_params = spark_params

    def latents(self, X: Any, layer: int = 0) -> Floats:
        """Returns the posterior means of each row's latents in any layer. For layer 0, that is transform."""
        return self._of_layer(X, layer, "LATENT", "UPPER_LATENTS")

    def topic_distribution(self, X: Any, layer: int = 0) -> Floats:
        """Returns each topic's share of each row, as LDA's transform does, or each group's in an upper layer."""
        return self._of_layer(X, layer, "TOPIC_DISTRIBUTION", "UPPER_DISTRIBUTION")

    def perplexity(self, X: Any) -> float:
        """Returns exp(-score), the perplexity of the tokens that were hidden. Lower is better."""
        return float(np.exp(-self.score(X)))

    def pyldavis_arguments(self) -> dict[str, Any]:
        """Returns the keyword arguments of ``pyLDAvis.prepare``. Its circle n is line n of topics()."""
        return self.to_spark().pyLDAvisArguments()

    def to_spark(self) -> ml.SparseGammaDEFModel:
        return cast(ml.SparseGammaDEFModel, super().to_spark())

    def _keep(self, model: ml.SparseGammaDEFModel) -> None:
        super()._keep(model)
        self.upper_components_ = [model._numbers("weightMeans", layer) for layer in range(1, model.numLayers())]

    def _of_layer(self, data: Any, layer: int, bottom_output: str, upper_output: str) -> Floats:
        check_is_fitted(self)
        if not 0 <= layer <= len(self.upper_components_):
            raise ValueError(f"There is no layer {layer}. The layers are 0 to {len(self.upper_components_)}.")
        if layer == 0:
            return self._infer(data, bottom_output, self.n_components_)
        return self._infer(data, upper_output, len(self.upper_components_[layer - 1]), int(layer) - 1)


class BetaGammaFactorization(Factorization):
    """A Bayesian factorization of binary data.

    An entry is 1 with probability ``sigmoid(logit(z) @ components_ + intercept_)``, where a row's latents z
    lie between 0 and 1. A parameter that is None keeps the library's default, and none needs tuning.

    Parameters
    ----------
    n_components : int, optional
        The number of factors, 100 by default.
    fit_intercept : bool
        Whether each column has a bias of its own, which suits data with few ones.
    binarize : float, optional
        Values above it count as 1 and the rest as 0. Without it, other values than 0 and 1 are refused.
    latent_alpha, latent_beta, weight_shape, weight_rate : float, optional
        The latents' beta prior, and the weights' gamma prior.
    max_iter, tol, allow_missing, anndata_layer, random_state, verbose, spark_params
        As in SparseGammaDEF.

    Attributes
    ----------
    components_ : ndarray of shape (n_components_, n_features_in_)
        The posterior means of the factors' weights.
    intercept_ : ndarray of shape (n_features_in_,)
        Each column's bias. They are zeros without fit_intercept.
    shares_ : ndarray of shape (n_components_,)
        Each factor's share of the logits' variance from row to row.
    summary_, n_components_, n_iter_, n_features_in_, feature_names_in_
        As in SparseGammaDEF.
    """

    _stage = ml.BetaGammaFactorization
    _domain = BINARY
    _own_params: ClassVar[Mapping[str, str]] = {
        "fit_intercept": "fitIntercept",
        "latent_alpha": "latentAlpha",
        "latent_beta": "latentBeta",
    }

    def __init__(
        self,
        n_components: int | None = None,
        *,
        fit_intercept: bool = False,
        binarize: float | None = None,
        latent_alpha: float | None = None,
        latent_beta: float | None = None,
        weight_shape: float | None = None,
        weight_rate: float | None = None,
        max_iter: int | None = None,
        tol: float | None = None,
        allow_missing: bool = False,
        anndata_layer: str | None = None,
        random_state: int | np.random.RandomState | None = 0,
        verbose: bool | None = None,
        spark_params: Mapping[str, Any] | None = None,
    ) -> None:
        self.n_components = n_components
        self.fit_intercept = fit_intercept
        self.binarize = binarize
        self.latent_alpha = latent_alpha
        self.latent_beta = latent_beta
        self.weight_shape = weight_shape
        self.weight_rate = weight_rate
        self.max_iter = max_iter
        self.tol = tol
        self.allow_missing = allow_missing
        self.anndata_layer = anndata_layer
        self.random_state = random_state
        self.verbose = verbose
        self.spark_params = spark_params

    def to_spark(self) -> ml.BetaGammaFactorizationModel:
        return cast(ml.BetaGammaFactorizationModel, super().to_spark())

    def _keep(self, model: ml.BetaGammaFactorizationModel) -> None:
        super()._keep(model)
        self.intercept_ = model.interceptVector.toArray().copy()

    def _threshold(self) -> float | None:
        return self.binarize

    def _read(self, data: Any, *, reset: bool = False) -> Rows:
        if self.binarize is not None and not (isinstance(self.binarize, numbers.Real) and self.binarize >= 0):
            raise ValueError(f"binarize cannot be {self.binarize!r}. It is a number from 0 up, or None.")
        return super()._read(data, reset=reset)
