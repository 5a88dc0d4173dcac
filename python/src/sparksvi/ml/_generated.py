"""The Java stages' Params. tools/generate_params.py writes this file, so do not edit it."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar

from pyspark import keyword_only
from pyspark.ml.param import Param, Params, TypeConverters
from typing_extensions import Self

from sparksvi.ml._stage import Stage
from sparksvi.model._tracing import Row, as_json


class SharedParams(Stage):
    allowMissing: Param[bool] = Param(
        Params._dummy(),
        "allowMissing",
        "whether NaN is a missing entry, left out of the likelihood, rather than invalid",
        TypeConverters.toBoolean,
    )
    antithetic: Param[bool] = Param(
        Params._dummy(),
        "antithetic",
        "whether ADVI's draws come in antithetic halves; numDraws must be even",
        TypeConverters.toBoolean,
    )
    batchFraction: Param[float] = Param(
        Params._dummy(),
        "batchFraction",
        "the part of the rows that a step visits, in [0, 1], rounded to 1 / n; 0 chooses it",
        TypeConverters.toFloat,
    )
    checkpointDir: Param[str] = Param(
        Params._dummy(),
        "checkpointDir",
        "a folder for checkpoints, on any Hadoop file system; empty for none",
        TypeConverters.toString,
    )
    checkpointInterval: Param[int] = Param(
        Params._dummy(), "checkpointInterval", "steps from one checkpoint to the next (>= 1)", TypeConverters.toInt
    )
    elboCol: Param[str] = Param(
        Params._dummy(),
        "elboCol",
        "output column: the row's part of the ELBO, which is low for an anomaly; empty for none",
        TypeConverters.toString,
    )
    estimator: Param[str] = Param(
        Params._dummy(),
        "estimator",
        "the gradient estimator: pathwise, rsvi, grep, bbvi or advi",
        TypeConverters.toString,
    )
    featuresCol: Param[str] = Param(
        Params._dummy(), "featuresCol", "the Vector column of data", TypeConverters.toString
    )
    handleInvalid: Param[str] = Param(
        Params._dummy(),
        "handleInvalid",
        "what to do with a null row, or one with a wrong size or value: error or skip",
        TypeConverters.toString,
    )
    inferenceSteps: Param[int] = Param(
        Params._dummy(),
        "inferenceSteps",
        "gradient steps that infer the latents of a row under fitted weights (>= 0)",
        TypeConverters.toInt,
    )
    keepTrainingState: Param[bool] = Param(
        Params._dummy(),
        "keepTrainingState",
        "whether the model keeps the training rows' latents and the optimizer's memory, so that it can be "
        "continued exactly",
        TypeConverters.toBoolean,
    )
    latentCol: Param[str] = Param(
        Params._dummy(),
        "latentCol",
        "output column: the posterior means of a row's bottom layer of latents; empty for none",
        TypeConverters.toString,
    )
    latentStdDevCol: Param[str] = Param(
        Params._dummy(),
        "latentStdDevCol",
        "output column: the posterior standard deviations of those latents; empty for none",
        TypeConverters.toString,
    )
    numPartitions: Param[int] = Param(
        Params._dummy(), "numPartitions", "how many tasks a step has (>= 0); 0 chooses it", TypeConverters.toInt
    )
    recipe: Param[str] = Param(
        Params._dummy(),
        "recipe",
        "auto, or paper for the papers' start, parameters and step size with nothing else",
        TypeConverters.toString,
    )
    resume: Param[bool] = Param(
        Params._dummy(),
        "resume",
        "whether to go on from the last checkpoint in checkpointDir, if it has one",
        TypeConverters.toBoolean,
    )
    rsviCorrection: Param[bool] = Param(
        Params._dummy(),
        "rsviCorrection",
        "whether RSVI keeps its correction term, without which it is slightly biased",
        TypeConverters.toBoolean,
    )
    seed: Param[int] = Param(Params._dummy(), "seed", "random seed", TypeConverters.toInt)
    shapeAugmentation: Param[int] = Param(
        Params._dummy(), "shapeAugmentation", "RSVI's shape augmentation B, in [1, 100]", TypeConverters.toInt
    )
    tol: Param[float] = Param(
        Params._dummy(),
        "tol",
        "the relative gain in the ELBO, from one window of steps to the next, that counts as none (>= 0); 0, "
        "the paper recipe's default, takes all maxIter steps",
        TypeConverters.toFloat,
    )
    upperLatentsCol: Param[str] = Param(
        Params._dummy(),
        "upperLatentsCol",
        "output column: an array with the posterior means of each further layer; empty for none",
        TypeConverters.toString,
    )

    def getAllowMissing(self) -> bool:
        """Gets allowMissing, or its default."""
        return self.getOrDefault(self.allowMissing)

    def getAntithetic(self) -> bool:
        """Gets antithetic, or its default."""
        return self.getOrDefault(self.antithetic)

    def getBatchFraction(self) -> float:
        """Gets batchFraction, or its default."""
        return self.getOrDefault(self.batchFraction)

    def getCheckpointDir(self) -> str:
        """Gets checkpointDir, or its default."""
        return self.getOrDefault(self.checkpointDir)

    def getCheckpointInterval(self) -> int:
        """Gets checkpointInterval, or its default."""
        return self.getOrDefault(self.checkpointInterval)

    def getElboCol(self) -> str:
        """Gets elboCol, or its default."""
        return self.getOrDefault(self.elboCol)

    def getEstimator(self) -> str:
        """Gets estimator, or its default."""
        return self.getOrDefault(self.estimator)

    def getFeaturesCol(self) -> str:
        """Gets featuresCol, or its default."""
        return self.getOrDefault(self.featuresCol)

    def getHandleInvalid(self) -> str:
        """Gets handleInvalid, or its default."""
        return self.getOrDefault(self.handleInvalid)

    def getInferenceSteps(self) -> int:
        """Gets inferenceSteps, or its default."""
        return self.getOrDefault(self.inferenceSteps)

    def getKeepTrainingState(self) -> bool:
        """Gets keepTrainingState, or its default."""
        return self.getOrDefault(self.keepTrainingState)

    def getLatentCol(self) -> str:
        """Gets latentCol, or its default."""
        return self.getOrDefault(self.latentCol)

    def getLatentStdDevCol(self) -> str:
        """Gets latentStdDevCol, or its default."""
        return self.getOrDefault(self.latentStdDevCol)

    def getNumPartitions(self) -> int:
        """Gets numPartitions, or its default."""
        return self.getOrDefault(self.numPartitions)

    def getRecipe(self) -> str:
        """Gets recipe, or its default."""
        return self.getOrDefault(self.recipe)

    def getResume(self) -> bool:
        """Gets resume, or its default."""
        return self.getOrDefault(self.resume)

    def getRsviCorrection(self) -> bool:
        """Gets rsviCorrection, or its default."""
        return self.getOrDefault(self.rsviCorrection)

    def getSeed(self) -> int:
        """Gets seed, or its default."""
        return self.getOrDefault(self.seed)

    def getShapeAugmentation(self) -> int:
        """Gets shapeAugmentation, or its default."""
        return self.getOrDefault(self.shapeAugmentation)

    def getTol(self) -> float:
        """Gets tol, or its default."""
        return self.getOrDefault(self.tol)

    def getUpperLatentsCol(self) -> str:
        """Gets upperLatentsCol, or its default."""
        return self.getOrDefault(self.upperLatentsCol)

    def setAllowMissing(self, value: bool) -> Self:
        """Sets allowMissing: whether NaN is a missing entry, left out of the likelihood, rather than invalid."""
        return self._set(allowMissing=value)

    def setElboCol(self, value: str) -> Self:
        """Sets elboCol: output column: the row's part of the ELBO, which is low for an anomaly; empty for none."""
        return self._set(elboCol=value)

    def setFeaturesCol(self, value: str) -> Self:
        """Sets featuresCol: the Vector column of data."""
        return self._set(featuresCol=value)

    def setHandleInvalid(self, value: str) -> Self:
        """Sets handleInvalid: what to do with a null row, or one with a wrong size or value: error or skip."""
        return self._set(handleInvalid=value)

    def setInferenceSteps(self, value: int) -> Self:
        """Sets inferenceSteps: gradient steps that infer the latents of a row under fitted weights (>= 0)."""
        return self._set(inferenceSteps=value)

    def setLatentCol(self, value: str) -> Self:
        """Sets latentCol: output column: the posterior means of a row's bottom layer of latents; empty for none."""
        return self._set(latentCol=value)

    def setLatentStdDevCol(self, value: str) -> Self:
        """Sets latentStdDevCol: output column: the posterior standard deviations of those latents; empty for none."""
        return self._set(latentStdDevCol=value)

    def setSeed(self, value: int) -> Self:
        """Sets seed: random seed."""
        return self._set(seed=value)

    def setUpperLatentsCol(self, value: str) -> Self:
        """Sets upperLatentsCol: output column: an array with the posterior means of each further layer; empty for
        none."""
        return self._set(upperLatentsCol=value)


class SharedSetters(SharedParams):
    def setAntithetic(self, value: bool) -> Self:
        """Sets antithetic: whether ADVI's draws come in antithetic halves; numDraws must be even."""
        return self._set(antithetic=value)

    def setBatchFraction(self, value: float) -> Self:
        """Sets batchFraction: the part of the rows that a step visits, in [0, 1], rounded to 1 / n; 0 chooses it."""
        return self._set(batchFraction=value)

    def setCheckpointDir(self, value: str) -> Self:
        """Sets checkpointDir: a folder for checkpoints, on any Hadoop file system; empty for none."""
        return self._set(checkpointDir=value)

    def setCheckpointInterval(self, value: int) -> Self:
        """Sets checkpointInterval: steps from one checkpoint to the next (>= 1)."""
        return self._set(checkpointInterval=value)

    def setEstimator(self, value: str) -> Self:
        """Sets estimator: the gradient estimator: pathwise, rsvi, grep, bbvi or advi."""
        return self._set(estimator=value)

    def setKeepTrainingState(self, value: bool) -> Self:
        """Sets keepTrainingState: whether the model keeps the training rows' latents and the optimizer's memory,
        so that it can be continued exactly."""
        return self._set(keepTrainingState=value)

    def setNumPartitions(self, value: int) -> Self:
        """Sets numPartitions: how many tasks a step has (>= 0); 0 chooses it."""
        return self._set(numPartitions=value)

    def setRecipe(self, value: str) -> Self:
        """Sets recipe: auto, or paper for the papers' start, parameters and step size with nothing else."""
        return self._set(recipe=value)

    def setResume(self, value: bool) -> Self:
        """Sets resume: whether to go on from the last checkpoint in checkpointDir, if it has one."""
        return self._set(resume=value)

    def setRsviCorrection(self, value: bool) -> Self:
        """Sets rsviCorrection: whether RSVI keeps its correction term, without which it is slightly biased."""
        return self._set(rsviCorrection=value)

    def setShapeAugmentation(self, value: int) -> Self:
        """Sets shapeAugmentation: RSVI's shape augmentation B, in [1, 100]."""
        return self._set(shapeAugmentation=value)

    def setTol(self, value: float) -> Self:
        """Sets tol: the relative gain in the ELBO, from one window of steps to the next, that counts as none (>=
        0); 0, the paper recipe's default, takes all maxIter steps."""
        return self._set(tol=value)


class FactorParams(SharedParams):
    heldOutCol: Param[str] = Param(
        Params._dummy(),
        "heldOutCol",
        "output column: the score of a hidden part of the row, which HeldOutEvaluator reads; empty for none",
        TypeConverters.toString,
    )
    heldOutFraction: Param[float] = Param(
        Params._dummy(),
        "heldOutFraction",
        "the part of a row's tokens or entries that held-out scoring hides, in (0, 1)",
        TypeConverters.toFloat,
    )
    maxIter: Param[int] = Param(
        Params._dummy(),
        "maxIter",
        "the most gradient steps to take (>= 1); a warm start takes up to four sweeps for each",
        TypeConverters.toInt,
    )
    numDraws: Param[int] = Param(
        Params._dummy(), "numDraws", "draws averaged in each step, in [0, 1000]; 0 chooses it", TypeConverters.toInt
    )
    optimizer: Param[str] = Param(
        Params._dummy(), "optimizer", "adaptive for the papers' step size, or adam", TypeConverters.toString
    )
    reconstructionCol: Param[str] = Param(
        Params._dummy(),
        "reconstructionCol",
        "output column: each entry's predicted rate or probability, missing ones too; empty for none",
        TypeConverters.toString,
    )
    rowLatents: Param[str] = Param(
        Params._dummy(),
        "rowLatents",
        "kept to cache each row with its latents, inferred to stream the rows from disk and infer their "
        "latents in each visit, or auto to choose by the data's size",
        TypeConverters.toString,
    )
    stepSize: Param[float] = Param(
        Params._dummy(), "stepSize", "the step size eta (>= 0); 0 chooses it", TypeConverters.toFloat
    )
    weightRate: Param[float] = Param(
        Params._dummy(),
        "weightRate",
        "the rate of every weight's gamma prior (> 0); for the DEF, the auto recipe learns it unless it is set",
        TypeConverters.toFloat,
    )
    weightShape: Param[float] = Param(
        Params._dummy(), "weightShape", "the shape of every weight's gamma prior (> 0)", TypeConverters.toFloat
    )

    def getHeldOutCol(self) -> str:
        """Gets heldOutCol, or its default."""
        return self.getOrDefault(self.heldOutCol)

    def getHeldOutFraction(self) -> float:
        """Gets heldOutFraction, or its default."""
        return self.getOrDefault(self.heldOutFraction)

    def getMaxIter(self) -> int:
        """Gets maxIter, or its default."""
        return self.getOrDefault(self.maxIter)

    def getNumDraws(self) -> int:
        """Gets numDraws, or its default."""
        return self.getOrDefault(self.numDraws)

    def getOptimizer(self) -> str:
        """Gets optimizer, or its default."""
        return self.getOrDefault(self.optimizer)

    def getReconstructionCol(self) -> str:
        """Gets reconstructionCol, or its default."""
        return self.getOrDefault(self.reconstructionCol)

    def getRowLatents(self) -> str:
        """Gets rowLatents, or its default."""
        return self.getOrDefault(self.rowLatents)

    def getStepSize(self) -> float:
        """Gets stepSize, or its default."""
        return self.getOrDefault(self.stepSize)

    def getWeightRate(self) -> float:
        """Gets weightRate, or its default."""
        return self.getOrDefault(self.weightRate)

    def getWeightShape(self) -> float:
        """Gets weightShape, or its default."""
        return self.getOrDefault(self.weightShape)

    def setHeldOutCol(self, value: str) -> Self:
        """Sets heldOutCol: output column: the score of a hidden part of the row, which HeldOutEvaluator reads;
        empty for none."""
        return self._set(heldOutCol=value)

    def setHeldOutFraction(self, value: float) -> Self:
        """Sets heldOutFraction: the part of a row's tokens or entries that held-out scoring hides, in (0, 1)."""
        return self._set(heldOutFraction=value)

    def setReconstructionCol(self, value: str) -> Self:
        """Sets reconstructionCol: output column: each entry's predicted rate or probability, missing ones too;
        empty for none."""
        return self._set(reconstructionCol=value)


class FactorSetters(FactorParams, SharedSetters):
    def setMaxIter(self, value: int) -> Self:
        """Sets maxIter: the most gradient steps to take (>= 1); a warm start takes up to four sweeps for each."""
        return self._set(maxIter=value)

    def setNumDraws(self, value: int) -> Self:
        """Sets numDraws: draws averaged in each step, in [0, 1000]; 0 chooses it."""
        return self._set(numDraws=value)

    def setOptimizer(self, value: str) -> Self:
        """Sets optimizer: adaptive for the papers' step size, or adam."""
        return self._set(optimizer=value)

    def setRowLatents(self, value: str) -> Self:
        """Sets rowLatents: kept to cache each row with its latents, inferred to stream the rows from disk and
        infer their latents in each visit, or auto to choose by the data's size."""
        return self._set(rowLatents=value)

    def setStepSize(self, value: float) -> Self:
        """Sets stepSize: the step size eta (>= 0); 0 chooses it."""
        return self._set(stepSize=value)

    def setWeightRate(self, value: float) -> Self:
        """Sets weightRate: the rate of every weight's gamma prior (> 0); for the DEF, the auto recipe learns it
        unless it is set."""
        return self._set(weightRate=value)

    def setWeightShape(self, value: float) -> Self:
        """Sets weightShape: the shape of every weight's gamma prior (> 0)."""
        return self._set(weightShape=value)


class VectorizerParams(Stage):
    binarize: Param[float] = Param(
        Params._dummy(),
        "binarize",
        "the threshold (>= 0) above which a total becomes 1, and otherwise 0; -1 keeps the totals",
        TypeConverters.toFloat,
    )
    maxRowFraction: Param[float] = Param(
        Params._dummy(),
        "maxRowFraction",
        "the largest share of the rows that a word or item may be in, in (0, 1]",
        TypeConverters.toFloat,
    )
    maxWords: Param[int] = Param(
        Params._dummy(),
        "maxWords",
        "how many of the commonest words or items to keep; 0 for 10,000 words, or every item",
        TypeConverters.toInt,
    )
    minRows: Param[int] = Param(
        Params._dummy(), "minRows", "the fewest rows that a word or item must be in (>= 1)", TypeConverters.toInt
    )
    outputCol: Param[str] = Param(
        Params._dummy(), "outputCol", "the name of the Vector column to add", TypeConverters.toString
    )

    def getBinarize(self) -> float:
        """Gets binarize, or its default."""
        return self.getOrDefault(self.binarize)

    def getMaxRowFraction(self) -> float:
        """Gets maxRowFraction, or its default."""
        return self.getOrDefault(self.maxRowFraction)

    def getMaxWords(self) -> int:
        """Gets maxWords, or its default."""
        return self.getOrDefault(self.maxWords)

    def getMinRows(self) -> int:
        """Gets minRows, or its default."""
        return self.getOrDefault(self.minRows)

    def getOutputCol(self) -> str:
        """Gets outputCol, or its default."""
        return self.getOrDefault(self.outputCol)

    def setBinarize(self, value: float) -> Self:
        """Sets binarize: the threshold (>= 0) above which a total becomes 1, and otherwise 0; -1 keeps the totals."""
        return self._set(binarize=value)

    def setOutputCol(self, value: str) -> Self:
        """Sets outputCol: the name of the Vector column to add."""
        return self._set(outputCol=value)


class VectorizerSetters(VectorizerParams):
    def setMaxRowFraction(self, value: float) -> Self:
        """Sets maxRowFraction: the largest share of the rows that a word or item may be in, in (0, 1]."""
        return self._set(maxRowFraction=value)

    def setMaxWords(self, value: int) -> Self:
        """Sets maxWords: how many of the commonest words or items to keep; 0 for 10,000 words, or every item."""
        return self._set(maxWords=value)

    def setMinRows(self, value: int) -> Self:
        """Sets minRows: the fewest rows that a word or item must be in (>= 1)."""
        return self._set(minRows=value)


class SparseGammaDEFParams(FactorParams):
    _DEFAULTS: ClassVar[Mapping[str, Any]] = {
        "allowMissing": False,
        "antithetic": False,
        "batchFraction": 0.0,
        "checkpointDir": "",
        "checkpointInterval": 200,
        "elboCol": "",
        "estimator": "pathwise",
        "featuresCol": "features",
        "handleInvalid": "error",
        "heldOutCol": "",
        "heldOutFraction": 0.2,
        "inferenceSteps": 10,
        "keepTrainingState": False,
        "latentCol": "latent",
        "latentStdDevCol": "",
        "layerShape": 0.1,
        "layers": [100, 40, 15],
        "maxIter": 5000,
        "numDraws": 0,
        "numPartitions": 0,
        "optimizer": "adaptive",
        "recipe": "auto",
        "reconstructionCol": "",
        "resume": False,
        "rowLatents": "auto",
        "rsviCorrection": True,
        "seed": 0,
        "shapeAugmentation": 4,
        "stepSize": 0.0,
        "tol": 0.002,
        "topRate": 0.1,
        "topShape": 0.1,
        "topicDistributionCol": "",
        "upperDistributionCol": "",
        "upperLatentsCol": "",
        "weightRate": 0.3,
        "weightShape": 0.1,
    }
    k: Param[int] = Param(
        Params._dummy(),
        "k",
        "the number of topics (>= 1); without layers, it also sets the upper layers in the default proportions",
        TypeConverters.toInt,
    )
    layerShape: Param[float] = Param(
        Params._dummy(),
        "layerShape",
        "the shape of every other layer's gamma prior (> 0); the auto recipe learns it unless it is set",
        TypeConverters.toFloat,
    )
    layers: Param[list[int]] = Param(
        Params._dummy(), "layers", "the width of each layer, from the data up (each >= 1)", TypeConverters.toListInt
    )
    topRate: Param[float] = Param(
        Params._dummy(),
        "topRate",
        "the rate of the top layer's gamma prior (> 0); the auto recipe learns it unless it is set",
        TypeConverters.toFloat,
    )
    topShape: Param[float] = Param(
        Params._dummy(),
        "topShape",
        "the shape of the top layer's gamma prior (> 0); the auto recipe learns it unless it is set",
        TypeConverters.toFloat,
    )
    topicDistributionCol: Param[str] = Param(
        Params._dummy(),
        "topicDistributionCol",
        "output column: each topic's share of the row's expected counts; empty for none",
        TypeConverters.toString,
    )
    upperDistributionCol: Param[str] = Param(
        Params._dummy(),
        "upperDistributionCol",
        "output column: for each upper layer, each factor's share of the row's expected counts; empty for none",
        TypeConverters.toString,
    )

    def getK(self) -> int:
        """Gets k, or its default."""
        return self.getOrDefault(self.k)

    def getLayerShape(self) -> float:
        """Gets layerShape, or its default."""
        return self.getOrDefault(self.layerShape)

    def getLayers(self) -> list[int]:
        """Gets layers, or its default."""
        return self.getOrDefault(self.layers)

    def getTopRate(self) -> float:
        """Gets topRate, or its default."""
        return self.getOrDefault(self.topRate)

    def getTopShape(self) -> float:
        """Gets topShape, or its default."""
        return self.getOrDefault(self.topShape)

    def getTopicDistributionCol(self) -> str:
        """Gets topicDistributionCol, or its default."""
        return self.getOrDefault(self.topicDistributionCol)

    def getUpperDistributionCol(self) -> str:
        """Gets upperDistributionCol, or its default."""
        return self.getOrDefault(self.upperDistributionCol)

    def setTopicDistributionCol(self, value: str) -> Self:
        """Sets topicDistributionCol: output column: each topic's share of the row's expected counts; empty for
        none."""
        return self._set(topicDistributionCol=value)

    def setUpperDistributionCol(self, value: str) -> Self:
        """Sets upperDistributionCol: output column: for each upper layer, each factor's share of the row's
        expected counts; empty for none."""
        return self._set(upperDistributionCol=value)


class SparseGammaDEFKeywords(SparseGammaDEFParams, FactorSetters):
    @keyword_only
    def __init__(
        self,
        *,
        allowMissing: bool | None = False,
        antithetic: bool | None = False,
        batchFraction: float | None = 0.0,
        checkpointDir: str | None = "",
        checkpointInterval: int | None = 200,
        elboCol: str | None = "",
        estimator: str | None = "pathwise",
        featuresCol: str | None = "features",
        handleInvalid: str | None = "error",
        heldOutCol: str | None = "",
        heldOutFraction: float | None = 0.2,
        inferenceSteps: int | None = 10,
        k: int | None = None,
        keepTrainingState: bool | None = False,
        latentCol: str | None = "latent",
        latentStdDevCol: str | None = "",
        layerShape: float | None = 0.1,
        layers: Sequence[int] | None = (100, 40, 15),
        maxIter: int | None = 5000,
        numDraws: int | None = 0,
        numPartitions: int | None = 0,
        optimizer: str | None = "adaptive",
        recipe: str | None = "auto",
        reconstructionCol: str | None = "",
        resume: bool | None = False,
        rowLatents: str | None = "auto",
        rsviCorrection: bool | None = True,
        seed: int | None = 0,
        shapeAugmentation: int | None = 4,
        stepSize: float | None = 0.0,
        tol: float | None = 0.002,
        topRate: float | None = 0.1,
        topShape: float | None = 0.1,
        topicDistributionCol: str | None = "",
        upperDistributionCol: str | None = "",
        upperLatentsCol: str | None = "",
        weightRate: float | None = 0.3,
        weightShape: float | None = 0.1,
    ) -> None:
        super().__init__()
        self._update(self._input_kwargs)

    @keyword_only
    def setParams(
        self,
        *,
        allowMissing: bool | None = False,
        antithetic: bool | None = False,
        batchFraction: float | None = 0.0,
        checkpointDir: str | None = "",
        checkpointInterval: int | None = 200,
        elboCol: str | None = "",
        estimator: str | None = "pathwise",
        featuresCol: str | None = "features",
        handleInvalid: str | None = "error",
        heldOutCol: str | None = "",
        heldOutFraction: float | None = 0.2,
        inferenceSteps: int | None = 10,
        k: int | None = None,
        keepTrainingState: bool | None = False,
        latentCol: str | None = "latent",
        latentStdDevCol: str | None = "",
        layerShape: float | None = 0.1,
        layers: Sequence[int] | None = (100, 40, 15),
        maxIter: int | None = 5000,
        numDraws: int | None = 0,
        numPartitions: int | None = 0,
        optimizer: str | None = "adaptive",
        recipe: str | None = "auto",
        reconstructionCol: str | None = "",
        resume: bool | None = False,
        rowLatents: str | None = "auto",
        rsviCorrection: bool | None = True,
        seed: int | None = 0,
        shapeAugmentation: int | None = 4,
        stepSize: float | None = 0.0,
        tol: float | None = 0.002,
        topRate: float | None = 0.1,
        topShape: float | None = 0.1,
        topicDistributionCol: str | None = "",
        upperDistributionCol: str | None = "",
        upperLatentsCol: str | None = "",
        weightRate: float | None = 0.3,
        weightShape: float | None = 0.1,
    ) -> Self:
        """Sets the Params that are passed. None gives one its default again."""
        return self._update(self._input_kwargs)

    def setK(self, value: int) -> Self:
        """Sets k: the number of topics (>= 1); without layers, it also sets the upper layers in the default
        proportions."""
        return self._set(k=value)

    def setLayerShape(self, value: float) -> Self:
        """Sets layerShape: the shape of every other layer's gamma prior (> 0); the auto recipe learns it unless it
        is set."""
        return self._set(layerShape=value)

    def setLayers(self, value: Sequence[int]) -> Self:
        """Sets layers: the width of each layer, from the data up (each >= 1)."""
        return self._set(layers=value)

    def setTopRate(self, value: float) -> Self:
        """Sets topRate: the rate of the top layer's gamma prior (> 0); the auto recipe learns it unless it is set."""
        return self._set(topRate=value)

    def setTopShape(self, value: float) -> Self:
        """Sets topShape: the shape of the top layer's gamma prior (> 0); the auto recipe learns it unless it is
        set."""
        return self._set(topShape=value)


class BetaGammaFactorizationParams(FactorParams):
    _DEFAULTS: ClassVar[Mapping[str, Any]] = {
        "allowMissing": False,
        "antithetic": False,
        "batchFraction": 0.0,
        "checkpointDir": "",
        "checkpointInterval": 200,
        "elboCol": "",
        "estimator": "pathwise",
        "featuresCol": "features",
        "fitIntercept": False,
        "handleInvalid": "error",
        "heldOutCol": "",
        "heldOutFraction": 0.2,
        "inferenceSteps": 5,
        "k": 100,
        "keepTrainingState": False,
        "latentAlpha": 1.0,
        "latentBeta": 1.0,
        "latentCol": "latent",
        "latentStdDevCol": "",
        "maxIter": 5000,
        "numDraws": 0,
        "numPartitions": 0,
        "optimizer": "adaptive",
        "recipe": "auto",
        "reconstructionCol": "",
        "resume": False,
        "rowLatents": "auto",
        "rsviCorrection": True,
        "seed": 0,
        "shapeAugmentation": 4,
        "stepSize": 0.0,
        "tol": 0.002,
        "upperLatentsCol": "",
        "weightRate": 0.3,
        "weightShape": 0.1,
    }
    fitIntercept: Param[bool] = Param(
        Params._dummy(),
        "fitIntercept",
        "whether each column has a bias of its own, which suits data with few ones",
        TypeConverters.toBoolean,
    )
    k: Param[int] = Param(Params._dummy(), "k", "the number of factors (>= 1)", TypeConverters.toInt)
    latentAlpha: Param[float] = Param(
        Params._dummy(), "latentAlpha", "the first shape of every latent's beta prior (> 0)", TypeConverters.toFloat
    )
    latentBeta: Param[float] = Param(
        Params._dummy(), "latentBeta", "the second shape of every latent's beta prior (> 0)", TypeConverters.toFloat
    )

    def getFitIntercept(self) -> bool:
        """Gets fitIntercept, or its default."""
        return self.getOrDefault(self.fitIntercept)

    def getK(self) -> int:
        """Gets k, or its default."""
        return self.getOrDefault(self.k)

    def getLatentAlpha(self) -> float:
        """Gets latentAlpha, or its default."""
        return self.getOrDefault(self.latentAlpha)

    def getLatentBeta(self) -> float:
        """Gets latentBeta, or its default."""
        return self.getOrDefault(self.latentBeta)


class BetaGammaFactorizationKeywords(BetaGammaFactorizationParams, FactorSetters):
    @keyword_only
    def __init__(
        self,
        *,
        allowMissing: bool | None = False,
        antithetic: bool | None = False,
        batchFraction: float | None = 0.0,
        checkpointDir: str | None = "",
        checkpointInterval: int | None = 200,
        elboCol: str | None = "",
        estimator: str | None = "pathwise",
        featuresCol: str | None = "features",
        fitIntercept: bool | None = False,
        handleInvalid: str | None = "error",
        heldOutCol: str | None = "",
        heldOutFraction: float | None = 0.2,
        inferenceSteps: int | None = 5,
        k: int | None = 100,
        keepTrainingState: bool | None = False,
        latentAlpha: float | None = 1.0,
        latentBeta: float | None = 1.0,
        latentCol: str | None = "latent",
        latentStdDevCol: str | None = "",
        maxIter: int | None = 5000,
        numDraws: int | None = 0,
        numPartitions: int | None = 0,
        optimizer: str | None = "adaptive",
        recipe: str | None = "auto",
        reconstructionCol: str | None = "",
        resume: bool | None = False,
        rowLatents: str | None = "auto",
        rsviCorrection: bool | None = True,
        seed: int | None = 0,
        shapeAugmentation: int | None = 4,
        stepSize: float | None = 0.0,
        tol: float | None = 0.002,
        upperLatentsCol: str | None = "",
        weightRate: float | None = 0.3,
        weightShape: float | None = 0.1,
    ) -> None:
        super().__init__()
        self._update(self._input_kwargs)

    @keyword_only
    def setParams(
        self,
        *,
        allowMissing: bool | None = False,
        antithetic: bool | None = False,
        batchFraction: float | None = 0.0,
        checkpointDir: str | None = "",
        checkpointInterval: int | None = 200,
        elboCol: str | None = "",
        estimator: str | None = "pathwise",
        featuresCol: str | None = "features",
        fitIntercept: bool | None = False,
        handleInvalid: str | None = "error",
        heldOutCol: str | None = "",
        heldOutFraction: float | None = 0.2,
        inferenceSteps: int | None = 5,
        k: int | None = 100,
        keepTrainingState: bool | None = False,
        latentAlpha: float | None = 1.0,
        latentBeta: float | None = 1.0,
        latentCol: str | None = "latent",
        latentStdDevCol: str | None = "",
        maxIter: int | None = 5000,
        numDraws: int | None = 0,
        numPartitions: int | None = 0,
        optimizer: str | None = "adaptive",
        recipe: str | None = "auto",
        reconstructionCol: str | None = "",
        resume: bool | None = False,
        rowLatents: str | None = "auto",
        rsviCorrection: bool | None = True,
        seed: int | None = 0,
        shapeAugmentation: int | None = 4,
        stepSize: float | None = 0.0,
        tol: float | None = 0.002,
        upperLatentsCol: str | None = "",
        weightRate: float | None = 0.3,
        weightShape: float | None = 0.1,
    ) -> Self:
        """Sets the Params that are passed. None gives one its default again."""
        return self._update(self._input_kwargs)

    def setFitIntercept(self, value: bool) -> Self:
        """Sets fitIntercept: whether each column has a bias of its own, which suits data with few ones."""
        return self._set(fitIntercept=value)

    def setK(self, value: int) -> Self:
        """Sets k: the number of factors (>= 1)."""
        return self._set(k=value)

    def setLatentAlpha(self, value: float) -> Self:
        """Sets latentAlpha: the first shape of every latent's beta prior (> 0)."""
        return self._set(latentAlpha=value)

    def setLatentBeta(self, value: float) -> Self:
        """Sets latentBeta: the second shape of every latent's beta prior (> 0)."""
        return self._set(latentBeta=value)


class VariationalAutoencoderParams(SharedParams):
    _DEFAULTS: ClassVar[Mapping[str, Any]] = {
        "allowMissing": False,
        "antithetic": False,
        "architecture": "mlp",
        "batchFraction": 0.0,
        "channels": [16, 32, 64],
        "checkpointDir": "",
        "checkpointInterval": 200,
        "cooldown": 0.7,
        "elboCol": "",
        "estimator": "pathwise",
        "exactAntithetic": False,
        "featuresCol": "features",
        "flow": "none",
        "flowLength": 10,
        "handleInvalid": "error",
        "imageWidth": 0,
        "inferenceSteps": 200,
        "k": 40,
        "keepTrainingState": False,
        "klWarmUp": 0.3,
        "latentCol": "latent",
        "latentStdDevCol": "",
        "layers": [300, 300],
        "likelihood": "bernoulli",
        "logLikelihoodCol": "",
        "maxIter": 16000,
        "maxValue": 0.0,
        "numDraws": 8,
        "numPartitions": 0,
        "objective": "elbo",
        "optimizer": "adam",
        "posterior": "gaussian",
        "recipe": "auto",
        "reconstructionCol": "",
        "resume": False,
        "rsviCorrection": True,
        "sampler": "marsaglia",
        "seed": 0,
        "shapeAugmentation": 4,
        "stepSize": 0.003,
        "tol": 0.0,
        "upperLatentsCol": "",
    }
    architecture: Param[str] = Param(
        Params._dummy(), "architecture", "mlp for dense layers, or convolutional for pictures", TypeConverters.toString
    )
    channels: Param[list[int]] = Param(
        Params._dummy(),
        "channels",
        "the channels of the convolutional encoder's layers (each >= 1), each of which halves the picture",
        TypeConverters.toListInt,
    )
    cooldown: Param[float] = Param(
        Params._dummy(),
        "cooldown",
        "the last part of the steps, in [0, 1], over which the step size falls to zero",
        TypeConverters.toFloat,
    )
    exactAntithetic: Param[bool] = Param(
        Params._dummy(),
        "exactAntithetic",
        "whether antithetic draws use the exact chi-squared inverse, without which they are slightly biased",
        TypeConverters.toBoolean,
    )
    flow: Param[str] = Param(
        Params._dummy(),
        "flow",
        "the normalizing flow that follows the posterior: none, planar or householder",
        TypeConverters.toString,
    )
    flowLength: Param[int] = Param(
        Params._dummy(), "flowLength", "how many maps a flow has, in [1, 1000]", TypeConverters.toInt
    )
    imageWidth: Param[int] = Param(
        Params._dummy(),
        "imageWidth",
        "the pixels in a line of a picture, for convolutions (>= 0); 0 takes it from the input, or else for a square",
        TypeConverters.toInt,
    )
    k: Param[int] = Param(Params._dummy(), "k", "the number of latents (>= 1)", TypeConverters.toInt)
    klWarmUp: Param[float] = Param(
        Params._dummy(),
        "klWarmUp",
        "the first part of the steps, in [0, 1], over which the KL term's weight rises to 1",
        TypeConverters.toFloat,
    )
    layers: Param[list[int]] = Param(
        Params._dummy(),
        "layers",
        "the widths of the mlp encoder's hidden layers (each >= 1); the decoder has them in reverse",
        TypeConverters.toListInt,
    )
    likelihood: Param[str] = Param(
        Params._dummy(),
        "likelihood",
        "bernoulli, which takes grey values as probabilities, or logistic, discretized to 256 levels",
        TypeConverters.toString,
    )
    logLikelihoodCol: Param[str] = Param(
        Params._dummy(),
        "logLikelihoodCol",
        "output column: the row's log likelihood, by importance sampling; empty for none",
        TypeConverters.toString,
    )
    maxIter: Param[int] = Param(
        Params._dummy(),
        "maxIter",
        "the gradient steps to take (>= 1); the default is cut to 500 passes over the rows",
        TypeConverters.toInt,
    )
    maxValue: Param[float] = Param(
        Params._dummy(),
        "maxValue",
        "the value of a white pixel (>= 0); 0 chooses 1, or 255 if the training data's non-zero entries "
        "average more than 1",
        TypeConverters.toFloat,
    )
    numDraws: Param[int] = Param(
        Params._dummy(),
        "numDraws",
        "draws of each row's latents in a step, in [0, 1000]; 0 takes the default; for convolutions that is 2",
        TypeConverters.toInt,
    )
    objective: Param[str] = Param(
        Params._dummy(), "objective", "elbo, or iwae for the importance-weighted bound", TypeConverters.toString
    )
    optimizer: Param[str] = Param(
        Params._dummy(), "optimizer", "adam, the only choice for this model", TypeConverters.toString
    )
    posterior: Param[str] = Param(
        Params._dummy(),
        "posterior",
        "the family of the latents' posterior and prior: gaussian, log-normal, exponential or cauchy",
        TypeConverters.toString,
    )
    reconstructionCol: Param[str] = Param(
        Params._dummy(),
        "reconstructionCol",
        "output column: what the decoder expects of each entry, missing ones too; empty for none",
        TypeConverters.toString,
    )
    sampler: Param[str] = Param(
        Params._dummy(),
        "sampler",
        "iid for independent draws, or marsaglia or cheng for antithetic ones, which need an even numDraws",
        TypeConverters.toString,
    )
    stepSize: Param[float] = Param(
        Params._dummy(), "stepSize", "Adam's largest rate (>= 0); 0 takes the default", TypeConverters.toFloat
    )

    def getArchitecture(self) -> str:
        """Gets architecture, or its default."""
        return self.getOrDefault(self.architecture)

    def getChannels(self) -> list[int]:
        """Gets channels, or its default."""
        return self.getOrDefault(self.channels)

    def getCooldown(self) -> float:
        """Gets cooldown, or its default."""
        return self.getOrDefault(self.cooldown)

    def getExactAntithetic(self) -> bool:
        """Gets exactAntithetic, or its default."""
        return self.getOrDefault(self.exactAntithetic)

    def getFlow(self) -> str:
        """Gets flow, or its default."""
        return self.getOrDefault(self.flow)

    def getFlowLength(self) -> int:
        """Gets flowLength, or its default."""
        return self.getOrDefault(self.flowLength)

    def getImageWidth(self) -> int:
        """Gets imageWidth, or its default."""
        return self.getOrDefault(self.imageWidth)

    def getK(self) -> int:
        """Gets k, or its default."""
        return self.getOrDefault(self.k)

    def getKlWarmUp(self) -> float:
        """Gets klWarmUp, or its default."""
        return self.getOrDefault(self.klWarmUp)

    def getLayers(self) -> list[int]:
        """Gets layers, or its default."""
        return self.getOrDefault(self.layers)

    def getLikelihood(self) -> str:
        """Gets likelihood, or its default."""
        return self.getOrDefault(self.likelihood)

    def getLogLikelihoodCol(self) -> str:
        """Gets logLikelihoodCol, or its default."""
        return self.getOrDefault(self.logLikelihoodCol)

    def getMaxIter(self) -> int:
        """Gets maxIter, or its default."""
        return self.getOrDefault(self.maxIter)

    def getMaxValue(self) -> float:
        """Gets maxValue, or its default."""
        return self.getOrDefault(self.maxValue)

    def getNumDraws(self) -> int:
        """Gets numDraws, or its default."""
        return self.getOrDefault(self.numDraws)

    def getObjective(self) -> str:
        """Gets objective, or its default."""
        return self.getOrDefault(self.objective)

    def getOptimizer(self) -> str:
        """Gets optimizer, or its default."""
        return self.getOrDefault(self.optimizer)

    def getPosterior(self) -> str:
        """Gets posterior, or its default."""
        return self.getOrDefault(self.posterior)

    def getReconstructionCol(self) -> str:
        """Gets reconstructionCol, or its default."""
        return self.getOrDefault(self.reconstructionCol)

    def getSampler(self) -> str:
        """Gets sampler, or its default."""
        return self.getOrDefault(self.sampler)

    def getStepSize(self) -> float:
        """Gets stepSize, or its default."""
        return self.getOrDefault(self.stepSize)

    def setLogLikelihoodCol(self, value: str) -> Self:
        """Sets logLikelihoodCol: output column: the row's log likelihood, by importance sampling; empty for none."""
        return self._set(logLikelihoodCol=value)

    def setMaxValue(self, value: float) -> Self:
        """Sets maxValue: the value of a white pixel (>= 0); 0 chooses 1, or 255 if the training data's non-zero
        entries average more than 1."""
        return self._set(maxValue=value)

    def setReconstructionCol(self, value: str) -> Self:
        """Sets reconstructionCol: output column: what the decoder expects of each entry, missing ones too; empty
        for none."""
        return self._set(reconstructionCol=value)


class VariationalAutoencoderKeywords(VariationalAutoencoderParams, SharedSetters):
    @keyword_only
    def __init__(
        self,
        *,
        allowMissing: bool | None = False,
        antithetic: bool | None = False,
        architecture: str | None = "mlp",
        batchFraction: float | None = 0.0,
        channels: Sequence[int] | None = (16, 32, 64),
        checkpointDir: str | None = "",
        checkpointInterval: int | None = 200,
        cooldown: float | None = 0.7,
        elboCol: str | None = "",
        estimator: str | None = "pathwise",
        exactAntithetic: bool | None = False,
        featuresCol: str | None = "features",
        flow: str | None = "none",
        flowLength: int | None = 10,
        handleInvalid: str | None = "error",
        imageWidth: int | None = 0,
        inferenceSteps: int | None = 200,
        k: int | None = 40,
        keepTrainingState: bool | None = False,
        klWarmUp: float | None = 0.3,
        latentCol: str | None = "latent",
        latentStdDevCol: str | None = "",
        layers: Sequence[int] | None = (300, 300),
        likelihood: str | None = "bernoulli",
        logLikelihoodCol: str | None = "",
        maxIter: int | None = 16000,
        maxValue: float | None = 0.0,
        numDraws: int | None = 8,
        numPartitions: int | None = 0,
        objective: str | None = "elbo",
        optimizer: str | None = "adam",
        posterior: str | None = "gaussian",
        recipe: str | None = "auto",
        reconstructionCol: str | None = "",
        resume: bool | None = False,
        rsviCorrection: bool | None = True,
        sampler: str | None = "marsaglia",
        seed: int | None = 0,
        shapeAugmentation: int | None = 4,
        stepSize: float | None = 0.003,
        tol: float | None = 0.0,
        upperLatentsCol: str | None = "",
    ) -> None:
        super().__init__()
        self._update(self._input_kwargs)

    @keyword_only
    def setParams(
        self,
        *,
        allowMissing: bool | None = False,
        antithetic: bool | None = False,
        architecture: str | None = "mlp",
        batchFraction: float | None = 0.0,
        channels: Sequence[int] | None = (16, 32, 64),
        checkpointDir: str | None = "",
        checkpointInterval: int | None = 200,
        cooldown: float | None = 0.7,
        elboCol: str | None = "",
        estimator: str | None = "pathwise",
        exactAntithetic: bool | None = False,
        featuresCol: str | None = "features",
        flow: str | None = "none",
        flowLength: int | None = 10,
        handleInvalid: str | None = "error",
        imageWidth: int | None = 0,
        inferenceSteps: int | None = 200,
        k: int | None = 40,
        keepTrainingState: bool | None = False,
        klWarmUp: float | None = 0.3,
        latentCol: str | None = "latent",
        latentStdDevCol: str | None = "",
        layers: Sequence[int] | None = (300, 300),
        likelihood: str | None = "bernoulli",
        logLikelihoodCol: str | None = "",
        maxIter: int | None = 16000,
        maxValue: float | None = 0.0,
        numDraws: int | None = 8,
        numPartitions: int | None = 0,
        objective: str | None = "elbo",
        optimizer: str | None = "adam",
        posterior: str | None = "gaussian",
        recipe: str | None = "auto",
        reconstructionCol: str | None = "",
        resume: bool | None = False,
        rsviCorrection: bool | None = True,
        sampler: str | None = "marsaglia",
        seed: int | None = 0,
        shapeAugmentation: int | None = 4,
        stepSize: float | None = 0.003,
        tol: float | None = 0.0,
        upperLatentsCol: str | None = "",
    ) -> Self:
        """Sets the Params that are passed. None gives one its default again."""
        return self._update(self._input_kwargs)

    def setArchitecture(self, value: str) -> Self:
        """Sets architecture: mlp for dense layers, or convolutional for pictures."""
        return self._set(architecture=value)

    def setChannels(self, value: Sequence[int]) -> Self:
        """Sets channels: the channels of the convolutional encoder's layers (each >= 1), each of which halves the
        picture."""
        return self._set(channels=value)

    def setCooldown(self, value: float) -> Self:
        """Sets cooldown: the last part of the steps, in [0, 1], over which the step size falls to zero."""
        return self._set(cooldown=value)

    def setExactAntithetic(self, value: bool) -> Self:
        """Sets exactAntithetic: whether antithetic draws use the exact chi-squared inverse, without which they are
        slightly biased."""
        return self._set(exactAntithetic=value)

    def setFlow(self, value: str) -> Self:
        """Sets flow: the normalizing flow that follows the posterior: none, planar or householder."""
        return self._set(flow=value)

    def setFlowLength(self, value: int) -> Self:
        """Sets flowLength: how many maps a flow has, in [1, 1000]."""
        return self._set(flowLength=value)

    def setImageWidth(self, value: int) -> Self:
        """Sets imageWidth: the pixels in a line of a picture, for convolutions (>= 0); 0 takes it from the input,
        or else for a square."""
        return self._set(imageWidth=value)

    def setK(self, value: int) -> Self:
        """Sets k: the number of latents (>= 1)."""
        return self._set(k=value)

    def setKlWarmUp(self, value: float) -> Self:
        """Sets klWarmUp: the first part of the steps, in [0, 1], over which the KL term's weight rises to 1."""
        return self._set(klWarmUp=value)

    def setLayers(self, value: Sequence[int]) -> Self:
        """Sets layers: the widths of the mlp encoder's hidden layers (each >= 1); the decoder has them in reverse."""
        return self._set(layers=value)

    def setLikelihood(self, value: str) -> Self:
        """Sets likelihood: bernoulli, which takes grey values as probabilities, or logistic, discretized to 256
        levels."""
        return self._set(likelihood=value)

    def setMaxIter(self, value: int) -> Self:
        """Sets maxIter: the gradient steps to take (>= 1); the default is cut to 500 passes over the rows."""
        return self._set(maxIter=value)

    def setNumDraws(self, value: int) -> Self:
        """Sets numDraws: draws of each row's latents in a step, in [0, 1000]; 0 takes the default; for
        convolutions that is 2."""
        return self._set(numDraws=value)

    def setObjective(self, value: str) -> Self:
        """Sets objective: elbo, or iwae for the importance-weighted bound."""
        return self._set(objective=value)

    def setOptimizer(self, value: str) -> Self:
        """Sets optimizer: adam, the only choice for this model."""
        return self._set(optimizer=value)

    def setPosterior(self, value: str) -> Self:
        """Sets posterior: the family of the latents' posterior and prior: gaussian, log-normal, exponential or
        cauchy."""
        return self._set(posterior=value)

    def setSampler(self, value: str) -> Self:
        """Sets sampler: iid for independent draws, or marsaglia or cheng for antithetic ones, which need an even
        numDraws."""
        return self._set(sampler=value)

    def setStepSize(self, value: float) -> Self:
        """Sets stepSize: Adam's largest rate (>= 0); 0 takes the default."""
        return self._set(stepSize=value)


class CustomEstimatorParams(SharedParams):
    _DEFAULTS: ClassVar[Mapping[str, Any]] = {
        "allowMissing": False,
        "antithetic": False,
        "batchFraction": 0.0,
        "checkpointDir": "",
        "checkpointInterval": 200,
        "elboCol": "",
        "estimator": "pathwise",
        "featuresCol": "features",
        "handleInvalid": "error",
        "inferenceSteps": 200,
        "keepTrainingState": False,
        "latentCol": "latent",
        "latentStdDevCol": "",
        "maxIter": 5000,
        "numDraws": 0,
        "numPartitions": 0,
        "optimizer": "adaptive",
        "recipe": "auto",
        "resume": False,
        "rsviCorrection": True,
        "seed": 0,
        "shapeAugmentation": 4,
        "stepSize": 0.0,
        "tol": 0.002,
        "upperLatentsCol": "",
    }
    maxIter: Param[int] = Param(
        Params._dummy(),
        "maxIter",
        "the most gradient steps to take (>= 1); a warm start takes up to four sweeps for each",
        TypeConverters.toInt,
    )
    modelSpec: Param[str] = Param(
        Params._dummy(), "modelSpec", "the model to fit, as the JSON of its traced steps", as_json
    )
    numDraws: Param[int] = Param(
        Params._dummy(), "numDraws", "draws averaged in each step, in [0, 1000]; 0 chooses it", TypeConverters.toInt
    )
    optimizer: Param[str] = Param(
        Params._dummy(), "optimizer", "adaptive for the papers' step size, or adam", TypeConverters.toString
    )
    stepSize: Param[float] = Param(
        Params._dummy(), "stepSize", "the step size eta (>= 0); 0 chooses it", TypeConverters.toFloat
    )

    def getMaxIter(self) -> int:
        """Gets maxIter, or its default."""
        return self.getOrDefault(self.maxIter)

    def getModelSpec(self) -> str:
        """Gets modelSpec, or its default."""
        return self.getOrDefault(self.modelSpec)

    def getNumDraws(self) -> int:
        """Gets numDraws, or its default."""
        return self.getOrDefault(self.numDraws)

    def getOptimizer(self) -> str:
        """Gets optimizer, or its default."""
        return self.getOrDefault(self.optimizer)

    def getStepSize(self) -> float:
        """Gets stepSize, or its default."""
        return self.getOrDefault(self.stepSize)


class CustomEstimatorKeywords(CustomEstimatorParams, SharedSetters):
    @keyword_only
    def __init__(
        self,
        *,
        allowMissing: bool | None = False,
        antithetic: bool | None = False,
        batchFraction: float | None = 0.0,
        checkpointDir: str | None = "",
        checkpointInterval: int | None = 200,
        elboCol: str | None = "",
        estimator: str | None = "pathwise",
        featuresCol: str | None = "features",
        handleInvalid: str | None = "error",
        inferenceSteps: int | None = 200,
        keepTrainingState: bool | None = False,
        latentCol: str | None = "latent",
        latentStdDevCol: str | None = "",
        maxIter: int | None = 5000,
        modelSpec: Callable[[Row], object] | str | None = None,
        numDraws: int | None = 0,
        numPartitions: int | None = 0,
        optimizer: str | None = "adaptive",
        recipe: str | None = "auto",
        resume: bool | None = False,
        rsviCorrection: bool | None = True,
        seed: int | None = 0,
        shapeAugmentation: int | None = 4,
        stepSize: float | None = 0.0,
        tol: float | None = 0.002,
        upperLatentsCol: str | None = "",
    ) -> None:
        super().__init__()
        self._update(self._input_kwargs)

    @keyword_only
    def setParams(
        self,
        *,
        allowMissing: bool | None = False,
        antithetic: bool | None = False,
        batchFraction: float | None = 0.0,
        checkpointDir: str | None = "",
        checkpointInterval: int | None = 200,
        elboCol: str | None = "",
        estimator: str | None = "pathwise",
        featuresCol: str | None = "features",
        handleInvalid: str | None = "error",
        inferenceSteps: int | None = 200,
        keepTrainingState: bool | None = False,
        latentCol: str | None = "latent",
        latentStdDevCol: str | None = "",
        maxIter: int | None = 5000,
        modelSpec: Callable[[Row], object] | str | None = None,
        numDraws: int | None = 0,
        numPartitions: int | None = 0,
        optimizer: str | None = "adaptive",
        recipe: str | None = "auto",
        resume: bool | None = False,
        rsviCorrection: bool | None = True,
        seed: int | None = 0,
        shapeAugmentation: int | None = 4,
        stepSize: float | None = 0.0,
        tol: float | None = 0.002,
        upperLatentsCol: str | None = "",
    ) -> Self:
        """Sets the Params that are passed. None gives one its default again."""
        return self._update(self._input_kwargs)

    def setMaxIter(self, value: int) -> Self:
        """Sets maxIter: the most gradient steps to take (>= 1); a warm start takes up to four sweeps for each."""
        return self._set(maxIter=value)

    def setModelSpec(self, value: Callable[[Row], object] | str) -> Self:
        """Sets modelSpec: the model to fit, as the JSON of its traced steps."""
        return self._set(modelSpec=value)

    def setNumDraws(self, value: int) -> Self:
        """Sets numDraws: draws averaged in each step, in [0, 1000]; 0 chooses it."""
        return self._set(numDraws=value)

    def setOptimizer(self, value: str) -> Self:
        """Sets optimizer: adaptive for the papers' step size, or adam."""
        return self._set(optimizer=value)

    def setStepSize(self, value: float) -> Self:
        """Sets stepSize: the step size eta (>= 0); 0 chooses it."""
        return self._set(stepSize=value)


class TextVectorizerParams(VectorizerParams):
    _DEFAULTS: ClassVar[Mapping[str, Any]] = {
        "addStopWords": "",
        "binarize": -1.0,
        "inputCol": "text",
        "language": "",
        "maxRowFraction": 1.0,
        "maxWords": 0,
        "minRows": 1,
        "outputCol": "features",
        "phrases": False,
        "stopWords": "",
        "tokens": "words",
    }
    addStopWords: Param[str] = Param(
        Params._dummy(), "addStopWords", "a file of more words to leave out, or empty", TypeConverters.toString
    )
    inputCol: Param[str] = Param(Params._dummy(), "inputCol", "the name of the column of text", TypeConverters.toString)
    language: Param[str] = Param(
        Params._dummy(), "language", "a language's English name or code; empty to detect it", TypeConverters.toString
    )
    phrases: Param[bool] = Param(
        Params._dummy(), "phrases", "whether to join phrases, such as new_york", TypeConverters.toBoolean
    )
    stopWords: Param[str] = Param(
        Params._dummy(),
        "stopWords",
        "a language, a file of words to leave out, or none; empty for the language's own",
        TypeConverters.toString,
    )
    tokens: Param[str] = Param(
        Params._dummy(), "tokens", "words, or whitespace for text that is split already", TypeConverters.toString
    )

    def getAddStopWords(self) -> str:
        """Gets addStopWords, or its default."""
        return self.getOrDefault(self.addStopWords)

    def getInputCol(self) -> str:
        """Gets inputCol, or its default."""
        return self.getOrDefault(self.inputCol)

    def getLanguage(self) -> str:
        """Gets language, or its default."""
        return self.getOrDefault(self.language)

    def getPhrases(self) -> bool:
        """Gets phrases, or its default."""
        return self.getOrDefault(self.phrases)

    def getStopWords(self) -> str:
        """Gets stopWords, or its default."""
        return self.getOrDefault(self.stopWords)

    def getTokens(self) -> str:
        """Gets tokens, or its default."""
        return self.getOrDefault(self.tokens)

    def setInputCol(self, value: str) -> Self:
        """Sets inputCol: the name of the column of text."""
        return self._set(inputCol=value)


class TextVectorizerKeywords(TextVectorizerParams, VectorizerSetters):
    @keyword_only
    def __init__(
        self,
        *,
        addStopWords: str | None = "",
        binarize: float | None = -1.0,
        inputCol: str | None = "text",
        language: str | None = "",
        maxRowFraction: float | None = 1.0,
        maxWords: int | None = 0,
        minRows: int | None = 1,
        outputCol: str | None = "features",
        phrases: bool | None = False,
        stopWords: str | None = "",
        tokens: str | None = "words",
    ) -> None:
        super().__init__()
        self._update(self._input_kwargs)

    @keyword_only
    def setParams(
        self,
        *,
        addStopWords: str | None = "",
        binarize: float | None = -1.0,
        inputCol: str | None = "text",
        language: str | None = "",
        maxRowFraction: float | None = 1.0,
        maxWords: int | None = 0,
        minRows: int | None = 1,
        outputCol: str | None = "features",
        phrases: bool | None = False,
        stopWords: str | None = "",
        tokens: str | None = "words",
    ) -> Self:
        """Sets the Params that are passed. None gives one its default again."""
        return self._update(self._input_kwargs)

    def setAddStopWords(self, value: str) -> Self:
        """Sets addStopWords: a file of more words to leave out, or empty."""
        return self._set(addStopWords=value)

    def setLanguage(self, value: str) -> Self:
        """Sets language: a language's English name or code; empty to detect it."""
        return self._set(language=value)

    def setPhrases(self, value: bool) -> Self:
        """Sets phrases: whether to join phrases, such as new_york."""
        return self._set(phrases=value)

    def setStopWords(self, value: str) -> Self:
        """Sets stopWords: a language, a file of words to leave out, or none; empty for the language's own."""
        return self._set(stopWords=value)

    def setTokens(self, value: str) -> Self:
        """Sets tokens: words, or whitespace for text that is split already."""
        return self._set(tokens=value)


class EventVectorizerParams(VectorizerParams):
    _DEFAULTS: ClassVar[Mapping[str, Any]] = {
        "binarize": -1.0,
        "itemCol": "item",
        "maxRowFraction": 1.0,
        "maxWords": 0,
        "minRows": 1,
        "outputCol": "features",
        "rowCol": "user",
        "skipEmptyIds": False,
        "valueCol": "",
    }
    itemCol: Param[str] = Param(
        Params._dummy(), "itemCol", "the name of the column of items' ids", TypeConverters.toString
    )
    rowCol: Param[str] = Param(
        Params._dummy(), "rowCol", "the name of the column of rows' ids", TypeConverters.toString
    )
    skipEmptyIds: Param[bool] = Param(
        Params._dummy(), "skipEmptyIds", "whether to skip events with no id", TypeConverters.toBoolean
    )
    valueCol: Param[str] = Param(
        Params._dummy(), "valueCol", "the column to add up; empty to count events", TypeConverters.toString
    )

    def getItemCol(self) -> str:
        """Gets itemCol, or its default."""
        return self.getOrDefault(self.itemCol)

    def getRowCol(self) -> str:
        """Gets rowCol, or its default."""
        return self.getOrDefault(self.rowCol)

    def getSkipEmptyIds(self) -> bool:
        """Gets skipEmptyIds, or its default."""
        return self.getOrDefault(self.skipEmptyIds)

    def getValueCol(self) -> str:
        """Gets valueCol, or its default."""
        return self.getOrDefault(self.valueCol)

    def setItemCol(self, value: str) -> Self:
        """Sets itemCol: the name of the column of items' ids."""
        return self._set(itemCol=value)

    def setRowCol(self, value: str) -> Self:
        """Sets rowCol: the name of the column of rows' ids."""
        return self._set(rowCol=value)

    def setSkipEmptyIds(self, value: bool) -> Self:
        """Sets skipEmptyIds: whether to skip events with no id."""
        return self._set(skipEmptyIds=value)

    def setValueCol(self, value: str) -> Self:
        """Sets valueCol: the column to add up; empty to count events."""
        return self._set(valueCol=value)


class EventVectorizerKeywords(EventVectorizerParams, VectorizerSetters):
    @keyword_only
    def __init__(
        self,
        *,
        binarize: float | None = -1.0,
        itemCol: str | None = "item",
        maxRowFraction: float | None = 1.0,
        maxWords: int | None = 0,
        minRows: int | None = 1,
        outputCol: str | None = "features",
        rowCol: str | None = "user",
        skipEmptyIds: bool | None = False,
        valueCol: str | None = "",
    ) -> None:
        super().__init__()
        self._update(self._input_kwargs)

    @keyword_only
    def setParams(
        self,
        *,
        binarize: float | None = -1.0,
        itemCol: str | None = "item",
        maxRowFraction: float | None = 1.0,
        maxWords: int | None = 0,
        minRows: int | None = 1,
        outputCol: str | None = "features",
        rowCol: str | None = "user",
        skipEmptyIds: bool | None = False,
        valueCol: str | None = "",
    ) -> Self:
        """Sets the Params that are passed. None gives one its default again."""
        return self._update(self._input_kwargs)


class HeldOutEvaluatorParams(Stage):
    _DEFAULTS: ClassVar[Mapping[str, Any]] = {"heldOutCol": "heldOut", "metricName": "logLikelihood"}
    heldOutCol: Param[str] = Param(
        Params._dummy(), "heldOutCol", "the column of held-out scores that the model adds", TypeConverters.toString
    )
    metricName: Param[str] = Param(
        Params._dummy(),
        "metricName",
        "logLikelihood, the mean over hidden tokens or entries, or perplexity, exp of minus that",
        TypeConverters.toString,
    )

    def getHeldOutCol(self) -> str:
        """Gets heldOutCol, or its default."""
        return self.getOrDefault(self.heldOutCol)

    def getMetricName(self) -> str:
        """Gets metricName, or its default."""
        return self.getOrDefault(self.metricName)

    def setHeldOutCol(self, value: str) -> Self:
        """Sets heldOutCol: the column of held-out scores that the model adds."""
        return self._set(heldOutCol=value)

    def setMetricName(self, value: str) -> Self:
        """Sets metricName: logLikelihood, the mean over hidden tokens or entries, or perplexity, exp of minus
        that."""
        return self._set(metricName=value)


class HeldOutEvaluatorKeywords(HeldOutEvaluatorParams):
    @keyword_only
    def __init__(self, *, heldOutCol: str | None = "heldOut", metricName: str | None = "logLikelihood") -> None:
        super().__init__()
        self._update(self._input_kwargs)

    @keyword_only
    def setParams(self, *, heldOutCol: str | None = "heldOut", metricName: str | None = "logLikelihood") -> Self:
        """Sets the Params that are passed. None gives one its default again."""
        return self._update(self._input_kwargs)


class BayesianEstimatorParams(Stage):
    _DEFAULTS: ClassVar[Mapping[str, Any]] = {
        "checkpointDir": "",
        "coverage": 0.9,
        "drawsCol": "",
        "heldOutCol": "",
        "latentCol": "",
        "maxIter": 1000,
        "numDraws": 1000,
        "numPartitions": 0,
        "predictionCol": "prediction",
        "predictiveCol": "predictive",
        "priorOnly": False,
        "resume": False,
        "seed": 0,
    }
    checkpointDir: Param[str] = Param(
        Params._dummy(),
        "checkpointDir",
        "a folder for checkpoints, on any Hadoop file system; empty for none",
        TypeConverters.toString,
    )
    coverage: Param[float] = Param(
        Params._dummy(),
        "coverage",
        "the probability that a prediction's interval has (between 0 and 1)",
        TypeConverters.toFloat,
    )
    drawsCol: Param[str] = Param(
        Params._dummy(),
        "drawsCol",
        "output column: draws of each outcome and derived value; empty for none",
        TypeConverters.toString,
    )
    heldOutCol: Param[str] = Param(
        Params._dummy(),
        "heldOutCol",
        "output column: the log predictive density of the row's outcomes, for HeldOutEvaluator; empty for none",
        TypeConverters.toString,
    )
    latentCol: Param[str] = Param(
        Params._dummy(),
        "latentCol",
        "output column: the mean and deviation of the row's own latents, given its outcomes; empty for none",
        TypeConverters.toString,
    )
    maxIter: Param[int] = Param(
        Params._dummy(),
        "maxIter",
        "the passes over the rows after which no new step starts (>= 1)",
        TypeConverters.toInt,
    )
    modelSpec: Param[str] = Param(Params._dummy(), "modelSpec", "the traced model, as JSON", as_json)
    numDraws: Param[int] = Param(
        Params._dummy(), "numDraws", "the most draws behind a prediction (2 to 4000)", TypeConverters.toInt
    )
    numPartitions: Param[int] = Param(
        Params._dummy(),
        "numPartitions",
        "the tasks of a pass over the rows (>= 0); 0 chooses from the rows and the cores",
        TypeConverters.toInt,
    )
    predictionCol: Param[str] = Param(
        Params._dummy(),
        "predictionCol",
        "output column: the predicted mean of the first outcome; empty for none",
        TypeConverters.toString,
    )
    predictiveCol: Param[str] = Param(
        Params._dummy(),
        "predictiveCol",
        "output column: the mean, deviation and intervals of each outcome and derived value; empty for none",
        TypeConverters.toString,
    )
    priorOnly: Param[bool] = Param(
        Params._dummy(),
        "priorOnly",
        "whether to ignore the outcomes, so that the summary and predictions are the prior's",
        TypeConverters.toBoolean,
    )
    resume: Param[bool] = Param(
        Params._dummy(),
        "resume",
        "whether to go on from the last checkpoint in checkpointDir, if it has one",
        TypeConverters.toBoolean,
    )
    seed: Param[int] = Param(Params._dummy(), "seed", "random seed", TypeConverters.toInt)

    def getCheckpointDir(self) -> str:
        """Gets checkpointDir, or its default."""
        return self.getOrDefault(self.checkpointDir)

    def getCoverage(self) -> float:
        """Gets coverage, or its default."""
        return self.getOrDefault(self.coverage)

    def getDrawsCol(self) -> str:
        """Gets drawsCol, or its default."""
        return self.getOrDefault(self.drawsCol)

    def getHeldOutCol(self) -> str:
        """Gets heldOutCol, or its default."""
        return self.getOrDefault(self.heldOutCol)

    def getLatentCol(self) -> str:
        """Gets latentCol, or its default."""
        return self.getOrDefault(self.latentCol)

    def getMaxIter(self) -> int:
        """Gets maxIter, or its default."""
        return self.getOrDefault(self.maxIter)

    def getModelSpec(self) -> str:
        """Gets modelSpec, or its default."""
        return self.getOrDefault(self.modelSpec)

    def getNumDraws(self) -> int:
        """Gets numDraws, or its default."""
        return self.getOrDefault(self.numDraws)

    def getNumPartitions(self) -> int:
        """Gets numPartitions, or its default."""
        return self.getOrDefault(self.numPartitions)

    def getPredictionCol(self) -> str:
        """Gets predictionCol, or its default."""
        return self.getOrDefault(self.predictionCol)

    def getPredictiveCol(self) -> str:
        """Gets predictiveCol, or its default."""
        return self.getOrDefault(self.predictiveCol)

    def getPriorOnly(self) -> bool:
        """Gets priorOnly, or its default."""
        return self.getOrDefault(self.priorOnly)

    def getResume(self) -> bool:
        """Gets resume, or its default."""
        return self.getOrDefault(self.resume)

    def getSeed(self) -> int:
        """Gets seed, or its default."""
        return self.getOrDefault(self.seed)

    def setCoverage(self, value: float) -> Self:
        """Sets coverage: the probability that a prediction's interval has (between 0 and 1)."""
        return self._set(coverage=value)

    def setDrawsCol(self, value: str) -> Self:
        """Sets drawsCol: output column: draws of each outcome and derived value; empty for none."""
        return self._set(drawsCol=value)

    def setHeldOutCol(self, value: str) -> Self:
        """Sets heldOutCol: output column: the log predictive density of the row's outcomes, for HeldOutEvaluator;
        empty for none."""
        return self._set(heldOutCol=value)

    def setLatentCol(self, value: str) -> Self:
        """Sets latentCol: output column: the mean and deviation of the row's own latents, given its outcomes;
        empty for none."""
        return self._set(latentCol=value)

    def setNumDraws(self, value: int) -> Self:
        """Sets numDraws: the most draws behind a prediction (2 to 4000)."""
        return self._set(numDraws=value)

    def setPredictionCol(self, value: str) -> Self:
        """Sets predictionCol: output column: the predicted mean of the first outcome; empty for none."""
        return self._set(predictionCol=value)

    def setPredictiveCol(self, value: str) -> Self:
        """Sets predictiveCol: output column: the mean, deviation and intervals of each outcome and derived value;
        empty for none."""
        return self._set(predictiveCol=value)


class BayesianEstimatorKeywords(BayesianEstimatorParams):
    @keyword_only
    def __init__(
        self,
        *,
        checkpointDir: str | None = "",
        coverage: float | None = 0.9,
        drawsCol: str | None = "",
        heldOutCol: str | None = "",
        latentCol: str | None = "",
        maxIter: int | None = 1000,
        modelSpec: Callable[[Row], object] | str | None = None,
        numDraws: int | None = 1000,
        numPartitions: int | None = 0,
        predictionCol: str | None = "prediction",
        predictiveCol: str | None = "predictive",
        priorOnly: bool | None = False,
        resume: bool | None = False,
        seed: int | None = 0,
    ) -> None:
        super().__init__()
        self._update(self._input_kwargs)

    @keyword_only
    def setParams(
        self,
        *,
        checkpointDir: str | None = "",
        coverage: float | None = 0.9,
        drawsCol: str | None = "",
        heldOutCol: str | None = "",
        latentCol: str | None = "",
        maxIter: int | None = 1000,
        modelSpec: Callable[[Row], object] | str | None = None,
        numDraws: int | None = 1000,
        numPartitions: int | None = 0,
        predictionCol: str | None = "prediction",
        predictiveCol: str | None = "predictive",
        priorOnly: bool | None = False,
        resume: bool | None = False,
        seed: int | None = 0,
    ) -> Self:
        """Sets the Params that are passed. None gives one its default again."""
        return self._update(self._input_kwargs)

    def setCheckpointDir(self, value: str) -> Self:
        """Sets checkpointDir: a folder for checkpoints, on any Hadoop file system; empty for none."""
        return self._set(checkpointDir=value)

    def setMaxIter(self, value: int) -> Self:
        """Sets maxIter: the passes over the rows after which no new step starts (>= 1)."""
        return self._set(maxIter=value)

    def setModelSpec(self, value: Callable[[Row], object] | str) -> Self:
        """Sets modelSpec: the traced model, as JSON."""
        return self._set(modelSpec=value)

    def setNumPartitions(self, value: int) -> Self:
        """Sets numPartitions: the tasks of a pass over the rows (>= 0); 0 chooses from the rows and the cores."""
        return self._set(numPartitions=value)

    def setPriorOnly(self, value: bool) -> Self:
        """Sets priorOnly: whether to ignore the outcomes, so that the summary and predictions are the prior's."""
        return self._set(priorOnly=value)

    def setResume(self, value: bool) -> Self:
        """Sets resume: whether to go on from the last checkpoint in checkpointDir, if it has one."""
        return self._set(resume=value)

    def setSeed(self, value: int) -> Self:
        """Sets seed: random seed."""
        return self._set(seed=value)


class MixedModelParams(Stage):
    _DEFAULTS: ClassVar[Mapping[str, Any]] = {
        "checkpointDir": "",
        "coverage": 0.9,
        "drawsCol": "",
        "family": "gaussian",
        "heldOutCol": "",
        "maxIter": 1000,
        "numDraws": 1000,
        "numPartitions": 0,
        "predictionCol": "prediction",
        "predictiveCol": "predictive",
        "priors": "",
        "resume": False,
        "seed": 0,
        "weightCol": "",
    }
    checkpointDir: Param[str] = Param(
        Params._dummy(),
        "checkpointDir",
        "a folder for checkpoints, on any Hadoop file system; empty for none",
        TypeConverters.toString,
    )
    coverage: Param[float] = Param(
        Params._dummy(),
        "coverage",
        "the probability that a prediction's interval has (between 0 and 1)",
        TypeConverters.toFloat,
    )
    drawsCol: Param[str] = Param(
        Params._dummy(), "drawsCol", "output column: draws of the response; empty for none", TypeConverters.toString
    )
    family: Param[str] = Param(
        Params._dummy(),
        "family",
        "the response's distribution: gaussian, binomial, poisson or negative-binomial",
        TypeConverters.toString,
    )
    formula: Param[str] = Param(
        Params._dummy(), "formula", "the model in lme4's notation, such as y ~ x + (1 + x | g)", TypeConverters.toString
    )
    heldOutCol: Param[str] = Param(
        Params._dummy(),
        "heldOutCol",
        "output column: the log predictive density of the response, for HeldOutEvaluator; empty for none",
        TypeConverters.toString,
    )
    maxIter: Param[int] = Param(
        Params._dummy(),
        "maxIter",
        "the passes over the rows after which no new step starts (>= 1)",
        TypeConverters.toInt,
    )
    numDraws: Param[int] = Param(
        Params._dummy(), "numDraws", "the most draws behind a prediction (2 to 4000)", TypeConverters.toInt
    )
    numPartitions: Param[int] = Param(
        Params._dummy(),
        "numPartitions",
        "the tasks of a pass over the rows (>= 0); 0 chooses from the rows and the cores",
        TypeConverters.toInt,
    )
    predictionCol: Param[str] = Param(
        Params._dummy(),
        "predictionCol",
        "output column: the response's predicted mean; empty for none",
        TypeConverters.toString,
    )
    predictiveCol: Param[str] = Param(
        Params._dummy(),
        "predictiveCol",
        "output column: the response's mean, deviation and intervals; empty for none",
        TypeConverters.toString,
    )
    priors: Param[str] = Param(
        Params._dummy(),
        "priors",
        "priors in place of the defaults, such as price = normal(-1, 0.5); sd(1|shop) = exponential(2)",
        TypeConverters.toString,
    )
    resume: Param[bool] = Param(
        Params._dummy(),
        "resume",
        "whether to go on from the last checkpoint in checkpointDir, if it has one",
        TypeConverters.toBoolean,
    )
    seed: Param[int] = Param(Params._dummy(), "seed", "random seed", TypeConverters.toInt)
    weightCol: Param[str] = Param(
        Params._dummy(),
        "weightCol",
        "the column of row weights: precisions if gaussian, trials for a proportion, and otherwise repeats of"
        " the row; empty for none",
        TypeConverters.toString,
    )

    def getCheckpointDir(self) -> str:
        """Gets checkpointDir, or its default."""
        return self.getOrDefault(self.checkpointDir)

    def getCoverage(self) -> float:
        """Gets coverage, or its default."""
        return self.getOrDefault(self.coverage)

    def getDrawsCol(self) -> str:
        """Gets drawsCol, or its default."""
        return self.getOrDefault(self.drawsCol)

    def getFamily(self) -> str:
        """Gets family, or its default."""
        return self.getOrDefault(self.family)

    def getFormula(self) -> str:
        """Gets formula, or its default."""
        return self.getOrDefault(self.formula)

    def getHeldOutCol(self) -> str:
        """Gets heldOutCol, or its default."""
        return self.getOrDefault(self.heldOutCol)

    def getMaxIter(self) -> int:
        """Gets maxIter, or its default."""
        return self.getOrDefault(self.maxIter)

    def getNumDraws(self) -> int:
        """Gets numDraws, or its default."""
        return self.getOrDefault(self.numDraws)

    def getNumPartitions(self) -> int:
        """Gets numPartitions, or its default."""
        return self.getOrDefault(self.numPartitions)

    def getPredictionCol(self) -> str:
        """Gets predictionCol, or its default."""
        return self.getOrDefault(self.predictionCol)

    def getPredictiveCol(self) -> str:
        """Gets predictiveCol, or its default."""
        return self.getOrDefault(self.predictiveCol)

    def getPriors(self) -> str:
        """Gets priors, or its default."""
        return self.getOrDefault(self.priors)

    def getResume(self) -> bool:
        """Gets resume, or its default."""
        return self.getOrDefault(self.resume)

    def getSeed(self) -> int:
        """Gets seed, or its default."""
        return self.getOrDefault(self.seed)

    def getWeightCol(self) -> str:
        """Gets weightCol, or its default."""
        return self.getOrDefault(self.weightCol)

    def setCoverage(self, value: float) -> Self:
        """Sets coverage: the probability that a prediction's interval has (between 0 and 1)."""
        return self._set(coverage=value)

    def setDrawsCol(self, value: str) -> Self:
        """Sets drawsCol: output column: draws of the response; empty for none."""
        return self._set(drawsCol=value)

    def setHeldOutCol(self, value: str) -> Self:
        """Sets heldOutCol: output column: the log predictive density of the response, for HeldOutEvaluator; empty
        for none."""
        return self._set(heldOutCol=value)

    def setNumDraws(self, value: int) -> Self:
        """Sets numDraws: the most draws behind a prediction (2 to 4000)."""
        return self._set(numDraws=value)

    def setPredictionCol(self, value: str) -> Self:
        """Sets predictionCol: output column: the response's predicted mean; empty for none."""
        return self._set(predictionCol=value)

    def setPredictiveCol(self, value: str) -> Self:
        """Sets predictiveCol: output column: the response's mean, deviation and intervals; empty for none."""
        return self._set(predictiveCol=value)


class MixedModelKeywords(MixedModelParams):
    @keyword_only
    def __init__(
        self,
        *,
        checkpointDir: str | None = "",
        coverage: float | None = 0.9,
        drawsCol: str | None = "",
        family: str | None = "gaussian",
        formula: str | None = None,
        heldOutCol: str | None = "",
        maxIter: int | None = 1000,
        numDraws: int | None = 1000,
        numPartitions: int | None = 0,
        predictionCol: str | None = "prediction",
        predictiveCol: str | None = "predictive",
        priors: str | None = "",
        resume: bool | None = False,
        seed: int | None = 0,
        weightCol: str | None = "",
    ) -> None:
        super().__init__()
        self._update(self._input_kwargs)

    @keyword_only
    def setParams(
        self,
        *,
        checkpointDir: str | None = "",
        coverage: float | None = 0.9,
        drawsCol: str | None = "",
        family: str | None = "gaussian",
        formula: str | None = None,
        heldOutCol: str | None = "",
        maxIter: int | None = 1000,
        numDraws: int | None = 1000,
        numPartitions: int | None = 0,
        predictionCol: str | None = "prediction",
        predictiveCol: str | None = "predictive",
        priors: str | None = "",
        resume: bool | None = False,
        seed: int | None = 0,
        weightCol: str | None = "",
    ) -> Self:
        """Sets the Params that are passed. None gives one its default again."""
        return self._update(self._input_kwargs)

    def setCheckpointDir(self, value: str) -> Self:
        """Sets checkpointDir: a folder for checkpoints, on any Hadoop file system; empty for none."""
        return self._set(checkpointDir=value)

    def setFamily(self, value: str) -> Self:
        """Sets family: the response's distribution: gaussian, binomial, poisson or negative-binomial."""
        return self._set(family=value)

    def setFormula(self, value: str) -> Self:
        """Sets formula: the model in lme4's notation, such as y ~ x + (1 + x | g)."""
        return self._set(formula=value)

    def setMaxIter(self, value: int) -> Self:
        """Sets maxIter: the passes over the rows after which no new step starts (>= 1)."""
        return self._set(maxIter=value)

    def setNumPartitions(self, value: int) -> Self:
        """Sets numPartitions: the tasks of a pass over the rows (>= 0); 0 chooses from the rows and the cores."""
        return self._set(numPartitions=value)

    def setPriors(self, value: str) -> Self:
        """Sets priors: priors in place of the defaults, such as price = normal(-1, 0.5); sd(1|shop) =
        exponential(2)."""
        return self._set(priors=value)

    def setResume(self, value: bool) -> Self:
        """Sets resume: whether to go on from the last checkpoint in checkpointDir, if it has one."""
        return self._set(resume=value)

    def setSeed(self, value: int) -> Self:
        """Sets seed: random seed."""
        return self._set(seed=value)

    def setWeightCol(self, value: str) -> Self:
        """Sets weightCol: the column of row weights: precisions if gaussian, trials for a proportion, and
        otherwise repeats of the row; empty for none."""
        return self._set(weightCol=value)
