package sparksvi.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import sparksvi.Planted;
import sparksvi.internal.kernel.SpecialFunctions;
import sparksvi.math.RandomStream;

class ScoringTest {
  private static final Dataset<Row> TRAINING = Planted.frame(Planted.counts(200, 5, 1));
  private static final List<Vector> TEST = Planted.counts(60, 5, 2);

  private static SparseGammaDEF def(int k) {
    return new SparseGammaDEF()
        .setK(k)
        .setMaxIter(20)
        .setInferenceSteps(40)
        .setHeldOutCol("heldOut");
  }

  @Test
  void theHeldOutScorePrefersThePlantedSizeWhateverTheTestSetsSize() {
    HeldOutEvaluator evaluator = new HeldOutEvaluator();
    SparseGammaDEFModel five = def(5).fit(TRAINING);
    double score = evaluator.evaluate(five.transform(Planted.frame(TEST)));
    assertThat(score)
        .isGreaterThan(
            evaluator.evaluate(def(2).fit(TRAINING).transform(Planted.frame(TEST))) + 0.2);

    Dataset<Row> twice = Planted.frame(TEST).union(Planted.frame(TEST));
    assertThat(evaluator.evaluate(five.transform(twice))).isCloseTo(score, within(1e-12));
    assertThat(five.evaluate(twice).heldOutLogLikelihood()).isCloseTo(score, within(1e-12));
    assertThat(evaluator.setMetricName("perplexity").evaluate(five.transform(twice)))
        .isCloseTo(Math.exp(-score), within(1e-9));
    assertThatThrownBy(() -> evaluator.evaluate(TRAINING)).hasMessageContaining("setHeldOutCol");
  }

  @Test
  void aGivenHeldOutColumnIsScoredByTheNormalizedRates() {
    SparseGammaDEFModel model = def(5).setReconstructionCol("rates").fit(TRAINING);
    Dataset<Row> rows = Planted.frame(TEST);
    double logProbability = 0;
    double logLikelihood = 0;
    double tokens = 0;
    for (Row row : model.transform(rows).collectAsList()) {
      double[] counts = row.<Vector>getAs("features").toArray();
      double[] rates = row.<Vector>getAs("rates").toArray();
      for (int column = 0; column < counts.length; column++) {
        logProbability += counts[column] * Math.log(rates[column] / Arrays.stream(rates).sum());
        logLikelihood +=
            counts[column] * Math.log(rates[column])
                - rates[column]
                - SpecialFunctions.logGamma(counts[column] + 1);
        tokens += counts[column];
      }
    }
    Evaluation scores = model.evaluate(rows.withColumn("again", rows.col("features")), "again");
    assertThat(scores.heldOutSize()).isEqualTo((long) tokens);
    assertThat(scores.perplexity()).isCloseTo(Math.exp(-logProbability / tokens), within(1e-9));
    assertThat(scores).asString().contains("perplexity=" + scores.perplexity());
    // By Jensen's inequality, drawn rates score below their means, and the ELBO lower again.
    assertThat(scores.logLikelihoodPerEntry())
        .isBetween(scores.localElboPerRow() / 50, logLikelihood / 50 / TEST.size());
  }

  @Test
  void hiddenBitsAreNotSeenByInference() {
    BetaGammaFactorizationModel model =
        new BetaGammaFactorization()
            .setK(5)
            .setMaxIter(100)
            .setInferenceSteps(60)
            .fit(Planted.frame(Planted.bits(200, 4, 1)));
    // With a twentieth of the bits flipped, no predictor can beat -0.199.
    Evaluation planted = model.evaluate(Planted.frame(Planted.bits(300, 4, 2)));
    assertThat(planted.heldOutLogLikelihood())
        .isBetween(-0.35, -0.199 + 5 * 0.64 / Math.sqrt(planted.heldOutSize()));

    RandomStream random = RandomStream.of(3);
    List<Vector> coins =
        Stream.generate(() -> Vectors.dense(random.ints(40, 0, 2).asDoubleStream().toArray()))
            .limit(300)
            .toList();
    assertThat(model.evaluate(Planted.frame(coins)).heldOutLogLikelihood())
        .isLessThan(-Math.log(2));
  }

  @Test
  @Tag("slow")
  void crossValidationSurvivesAColumnSeenOnlyInTheTestFold() {
    List<Vector> data = new ArrayList<>();
    for (Vector row : Planted.counts(40, 2, 4)) {
      double[] counts = Arrays.copyOf(row.toArray(), 21);
      counts[20] = data.isEmpty() ? 50 : 0;
      data.add(Vectors.dense(counts));
    }
    SparseGammaDEF def = def(2).setMaxIter(3);
    double[] metrics =
        new CrossValidator()
            .setEstimator(def)
            .setEvaluator(new HeldOutEvaluator())
            .setEstimatorParamMaps(
                new ParamGridBuilder().addGrid(def.k(), new int[] {1, 2}).build())
            .setNumFolds(2)
            .fit(Planted.frame(data))
            .avgMetrics();
    assertThat(Arrays.stream(metrics)).hasSize(2).allMatch(Double::isFinite);
  }
}
