package sparksvi.ml;

import static org.apache.commons.math3.special.Gamma.logGamma;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.Collectors;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.LocalSpark;
import sparksvi.Planted;
import sparksvi.io.MatrixReader;

/** What each gradient estimator learns, at its own default step size and draws. */
class EstimatorsTest {
  private static final List<Vector> COUNTS = Planted.counts(200, 3, 1);
  private static final List<Vector> BITS = Planted.bits(200, 3, 1);
  private static final DoubleBinaryOperator POISSON =
      (x, mean) -> x * Math.log(mean) - mean - logGamma(x + 1);
  private static final DoubleBinaryOperator BERNOULLI =
      (x, mean) -> Math.log(x == 1 ? mean : 1 - mean);

  @TempDir private Path folder;

  /** From the papers' start, so that no warm start can do the estimator's work for it. */
  @ParameterizedTest
  @ValueSource(strings = {"pathwise", "rsvi", "grep", "bbvi", "advi"})
  @Tag("slow")
  void everyEstimatorTrainsBothModels(String name) throws IOException {
    int binarySteps = name.equals("bbvi") ? 600 : 150;
    assertLearns(
        new SparseGammaDEF().setLayers(5, 5).setRecipe("paper").setEstimator(name).setMaxIter(300),
        COUNTS,
        POISSON);
    assertLearns(
        new BetaGammaFactorization()
            .setK(5)
            .setRecipe("paper")
            .setEstimator(name)
            .setMaxIter(binarySteps),
        BITS,
        BERNOULLI);
  }

  @Test
  @Tag("slow")
  void adamAndAntitheticDrawsTrain() throws IOException {
    assertLearns(
        new BetaGammaFactorization()
            .setK(5)
            .setEstimator("advi")
            .setAntithetic(true)
            .setNumDraws(4)
            .setOptimizer("adam")
            .setMaxIter(200),
        BITS,
        BERNOULLI);
  }

  /**
   * Where a gamma can equal its sparse prior, a log-normal pays up to 0.92 nats. If the log-normals
   * widened freely, their rare draws would cost far more.
   */
  @Test
  @Tag("full")
  void adviLosesLittleMoreThanItsFamilyMust() {
    Dataset<Row> images =
        new MatrixReader(LocalSpark.session())
            .limit(256)
            .binarize(0)
            .read("../data/fashion-mnist/images-idx3-ubyte.gz")
            .dataFrame();
    BetaGammaFactorization estimator = new BetaGammaFactorization().setK(50).setNumPartitions(1);
    double withGammas = estimator.fit(images).summary().elbo();
    double withNormals =
        estimator.setEstimator("advi").setTol(0).setMaxIter(500).fit(images).summary().elbo();
    assertThat((withGammas - withNormals) / (784 * 50)).as("nats a weight").isLessThan(1.5);
  }

  @Test
  @Tag("slow")
  void grepImprovesOnTheWarmStart() {
    Dataset<Row> text =
        new MatrixReader(LocalSpark.session()).limit(400).read("../data/sotu").dataFrame();
    TrainingSummary summary =
        new SparseGammaDEF()
            .setLayers(10, 4)
            .setEstimator("grep")
            .setMaxIter(150)
            .fit(text)
            .summary();
    // An estimate's standard error is about 0.05% here, and this is over four of a difference's.
    assertThat(summary.elbo()).isGreaterThan(0.997 * summary.objectiveHistory()[0]);
  }

  @Test
  void theDiagnosticRanksTheEstimators() {
    Dataset<Row> counts = Planted.frame(COUNTS);
    SparseGammaDEFModel model =
        new SparseGammaDEF().setK(5).setMaxIter(10).setInferenceSteps(10).fit(counts);
    Map<String, GradientVariance> variances =
        model.gradientVariances(counts, 8).stream()
            .collect(Collectors.toMap(GradientVariance::estimator, variance -> variance));
    assertThat(variances).containsOnlyKeys("pathwise", "rsvi", "grep", "bbvi", "advi");
    assertThat(variances.get("pathwise").max())
        .isPositive()
        .isLessThan(variances.get("bbvi").max());
  }

  /**
   * A fit that stalls before it has found the factors does no better than the columns' own means,
   * even without the cost of its latents. This asks for a fifth more.
   */
  private <M extends FactorModel<M>> void assertLearns(
      SviEstimator<?, M> estimator, List<Vector> rows, DoubleBinaryOperator logLikelihood)
      throws IOException {
    double byColumnMeans = 0;
    for (int column = 0; column < rows.get(0).size(); column++) {
      int at = column;
      double[] values = rows.stream().mapToDouble(row -> row.apply(at)).toArray();
      double mean = StatUtils.mean(values);
      byColumnMeans += Arrays.stream(values).map(x -> logLikelihood.applyAsDouble(x, mean)).sum();
    }
    Dataset<Row> data = Planted.frame(rows);
    estimator.setNumPartitions(1);
    M model = estimator.fit(data);
    assertThat(model.summary().elbo()).isGreaterThan(0.8 * byColumnMeans);

    String path = folder.resolve(model.uid()).toString();
    model.setInferenceSteps(3).save(path);
    Vector latent = SviModel.loadAny(path).transform(data).head().getAs("latent");
    assertThat(Arrays.stream(latent.toArray()))
        .isNotEmpty()
        .allMatch(value -> value > 0 && Double.isFinite(value));
  }
}
