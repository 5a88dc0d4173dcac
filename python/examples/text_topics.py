"""Raw text to topics in a PySpark pipeline, with their number chosen by cross-validation.

python python/examples/text_topics.py data/sentences.txt
"""

import sys

from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.tuning import CrossValidator, ParamGridBuilder

import sparksvi
from sparksvi.ml import HeldOutEvaluator, SparseGammaDEF, SparseGammaDEFModel, TextVectorizer


def main(path: str) -> None:
    lines = sparksvi.spark_session().read.text(path)
    estimator = SparseGammaDEF(heldOutCol="heldOut", topicDistributionCol="topics")
    pipeline = Pipeline(stages=[TextVectorizer(inputCol="value", minRows=2), estimator])

    sizes = [2, 4]
    tuned = CrossValidator(
        estimator=pipeline,
        estimatorParamMaps=ParamGridBuilder().addGrid(estimator.k, sizes).build(),
        evaluator=HeldOutEvaluator(metricName="perplexity"),
        numFolds=2,
        seed=0,
    ).fit(lines)
    for size, perplexity in zip(sizes, tuned.avgMetrics, strict=True):
        print(f"{size} topics: perplexity {perplexity:.1f}")

    model = tuned.bestModel
    assert isinstance(model, PipelineModel)
    topics = model.stages[-1]
    assert isinstance(topics, SparseGammaDEFModel)
    print(topics.topicsFrame(6).to_string())
    model.transform(lines).select("value", "topics").show(4, truncate=60)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
