"""What a model says of itself. Each field is named after the Java method that gives it."""

from dataclasses import dataclass, field, fields
from typing import Any, Literal, TypeVar

_Result = TypeVar("_Result")


def read_fields(kind: type[_Result], java_object: Any, **given: Any) -> _Result:
    """Fills a dataclass from the Java object's methods, but for the fields that are given."""
    names = [each.name for each in fields(kind) if each.name not in given]  # type: ignore[arg-type]
    return kind(**{name: getattr(java_object, name)() for name in names}, **given)


@dataclass(frozen=True)
class TracePoint:
    """An estimate of the whole ELBO at one moment of a fit. The iteration is 0 during a warm start."""

    iteration: int
    seconds: float
    elbo: float


def trace_point(json: dict[str, Any]) -> TracePoint:
    # An ELBO that is not finite arrives as a string.
    return TracePoint(json["iteration"], json["seconds"], float(json["elbo"]))


@dataclass(frozen=True)
class TrainingSummary:
    """How a fit went. It is saved with the model.

    Attributes:
        elbo: The final ELBO, estimated over all the rows.
        fitSeconds: All of the fit, from reading the rows to the last estimate.
        batchFraction: The part of the rows that each step visited.
        discardedGradients: How many gradients were NaN, and so moved nothing.
        inputChanged: Whether the input had to be read again, and then gave other rows or another order of them.
    """

    numRows: int
    totalIterations: int
    converged: bool
    stopReason: Literal["CONVERGED", "MAX_ITER", "ELBO_FELL", "DISCARDED_GRADIENTS", "DOUBTFUL"]
    elbo: float
    fitSeconds: float
    medianStepSeconds: float
    numPartitions: int
    batchFraction: float
    rowLatents: Literal["kept", "inferred"]
    kernels: Literal["vector", "scalar"]
    discardedGradients: int
    trace: list[TracePoint] = field(repr=False)
    inputChanged: bool = False

    @property
    def objectiveHistory(self) -> list[float]:
        """The ELBOs of the trace, under the name that MLlib's summaries use."""
        return [point.elbo for point in self.trace]


@dataclass(frozen=True)
class Part:
    """A column or a lower factor, with its weight in a factor. A factor's weights sum to 1."""

    index: int
    name: str
    weight: float
    stdDev: float


@dataclass(frozen=True)
class Factor:
    """One factor, by its strongest parts: columns in layer 0, and otherwise factors of the layer below.

    Attributes:
        share: Its share of the training data.
        isLive: Whether the fit kept it on. One that is switched off has next to no share.
        label: A few column names to call it by.
        parent: The live factor of the layer above that supplies the most of it.
        direction: Which way it moves its columns in most rows. Every factor of counts raises them.
    """

    layer: int
    index: int
    share: float
    isLive: bool
    label: list[str]
    parent: int | None
    direction: Literal["RAISES", "LOWERS", "BOTH", "UNKNOWN"]
    parts: list[Part]


@dataclass(frozen=True)
class Evaluation:
    """How well a factor model explains some rows.

    Attributes:
        heldOutLogLikelihood: The mean log probability of a hidden token, or of a hidden binary entry.
        perplexity: The exponential of minus that.
        coherence: How often each topic's strongest columns occur together, from -1 to 1.
        heldOutSize: How many tokens or entries were hidden.
        localElboPerRow: The mean of the rows' parts of the ELBO.
        logLikelihoodPerEntry: The fit to entries that inference has seen, which favours larger models.
    """

    numRows: int
    heldOutLogLikelihood: float
    perplexity: float
    coherence: float
    heldOutSize: int
    localElboPerRow: float
    logLikelihoodPerEntry: float
    logLikelihoodPerEntryStdDev: float


@dataclass(frozen=True)
class AutoencoderEvaluation:
    """How well a variational autoencoder explains some rows, by 100 independent draws for each."""

    numRows: int
    logLikelihoodPerRow: float
    elboPerRow: float


@dataclass(frozen=True)
class GradientVariance:
    """The spread of one estimator's gradient variance over the parameters of a model's weights."""

    estimator: str
    numDraws: int
    min: float
    median: float
    max: float
