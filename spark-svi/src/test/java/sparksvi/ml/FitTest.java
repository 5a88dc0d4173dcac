package sparksvi.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksvi.Planted;
import sparksvi.internal.model.LatentMatrix;

/** What a fit finds, when it stops, and what it makes of hard data. */
class FitTest {
  private static final Dataset<Row> COUNTS = Planted.frame(Planted.counts(200, 5, 1));
  private static final Dataset<Row> BITS = Planted.frame(Planted.bits(200, 4, 1));

  @Test
  void plantedTopicsAreRecoveredAndAnEasyFitStopsEarly() {
    List<TracePoint> heard = new ArrayList<>();
    SparseGammaDEFModel model =
        new SparseGammaDEF().setLayers(8, 6).setListener(heard::add).fit(COUNTS);

    assertRecovers(model, 5);
    TrainingSummary summary = model.summary();
    assertThat(summary.stopReason()).isEqualTo(TrainingSummary.StopReason.CONVERGED);
    assertThat(summary.totalIterations()).isLessThan(600);
    assertThat(summary.kernels()).isEqualTo("vector");
    assertThat(heard).extracting(TracePoint::seconds).isSorted();
    assertThat(heard.stream().mapToDouble(TracePoint::elbo).toArray())
        .isEqualTo(summary.objectiveHistory());
    assertThat(Arrays.stream(model.factorShares(0).toArray()).filter(share -> share > 0.05))
        .hasSize(5);
  }

  @Test
  @Tag("slow")
  void plantedBinaryFactorsAreRecoveredFromMinibatches() {
    assertRecovers(
        new BetaGammaFactorization().setK(6).setBatchFraction(0.5).setMaxIter(300).fit(BITS), 4);
  }

  @Test
  @Tag("slow")
  void theSameSeedAndPartitioningGiveTheSameModel() {
    SparseGammaDEF def = new SparseGammaDEF().setLayers(5, 5).setNumPartitions(2).setMaxIter(8);
    Matrix first = def.fit(COUNTS).weightMeans(0);
    assertThat(def.fit(COUNTS.coalesce(1)).weightMeans(0)).isEqualTo(first);
    assertThat(def.setSeed(1).fit(COUNTS).weightMeans(0)).isNotEqualTo(first);

    BetaGammaFactorization binary =
        new BetaGammaFactorization().setK(4).setNumPartitions(2).setMaxIter(8);
    assertThat(binary.fit(BITS).weightMeans(0)).isEqualTo(binary.fit(BITS).weightMeans(0));
  }

  @Test
  @Tag("slow")
  void neitherFewStepsNorTinyOnesCountAsConverged() {
    TrainingSummary few = new SparseGammaDEF().setK(5).setMaxIter(3).fit(COUNTS).summary();
    assertThat(few.stopReason()).isEqualTo(TrainingSummary.StopReason.MAX_ITER);
    assertThat(few.totalIterations()).isEqualTo(3);
    // At the usual step size, a level ELBO ends a fit after 150 steps.
    assertThat(
            new SparseGammaDEF()
                .setK(5)
                .setStepSize(1e-6)
                .setMaxIter(170)
                .fit(COUNTS)
                .summary()
                .converged())
        .isFalse();
  }

  @Test
  void thePapersRecipeStopsEarlyOnlyIfAsked() {
    SparseGammaDEF paper = new SparseGammaDEF().setK(5).setRecipe("paper").setStepSize(4.5);
    assertThat(paper.getTol()).isZero();
    assertThat(paper.setTol(0.5).fit(COUNTS).summary().totalIterations()).isLessThan(200);
  }

  @Test
  @Tag("slow")
  void fiftyStepsASaveAndFiftyMoreAreOneHundred(@TempDir Path folder) throws IOException {
    SparseGammaDEF def =
        new SparseGammaDEF().setLayers(5, 5).setBatchFraction(0.5).setNumPartitions(2).setTol(0);
    SparseGammaDEFModel whole = def.setMaxIter(100).fit(COUNTS);
    SparseGammaDEFModel half = def.setMaxIter(50).setKeepTrainingState(true).fit(COUNTS);
    half.save(folder + "/half");
    half.releaseTrainingState();
    def.setKeepTrainingState(false);

    SparseGammaDEFModel exact =
        def.setInitialModel(SparseGammaDEFModel.load(folder + "/half")).fit(COUNTS);
    assertThat(exact.summary().totalIterations()).isEqualTo(100);
    assertThat(exact.weightMeans(0)).isEqualTo(whole.weightMeans(0));
    assertThat(exact.weightStdDevs(1)).isEqualTo(whole.weightStdDevs(1));

    SparseGammaDEFModel inferredAgain = def.setInitialModel(half).fit(COUNTS);
    assertThat(inferredAgain.summary().elbo())
        .isCloseTo(whole.summary().elbo(), withinPercentage(2));
    assertRecovers(def.setMaxIter(5).fit(Planted.frame(Planted.counts(100, 5, 2))), 5);
    assertThatThrownBy(() -> def.setLayers(6, 5).fit(COUNTS))
        .hasMessageContainingAll("w0 5 x 50", "w0 6 x 50");
  }

  @Test
  void aHugeCountOrStepLeavesAFiniteModel() {
    List<Vector> ones = new ArrayList<>(Collections.nCopies(20, Vectors.dense(1, 1, 1, 1)));
    ones.set(3, Vectors.dense(1, 1e9, 1, 1));
    for (SparseGammaDEFModel model :
        List.of(
            new SparseGammaDEF().setLayers(3, 5).setMaxIter(30).fit(Planted.frame(ones)),
            new SparseGammaDEF().setLayers(5, 5).setStepSize(700).setMaxIter(30).fit(COUNTS))) {
      assertThat(model.summary().elbo()).isFinite();
      assertThat(Arrays.stream(model.weightMeans(0).toArray()))
          .allMatch(weight -> weight > 0 && Double.isFinite(weight));
    }
  }

  @Test
  void aWeightAtItsFloorRecoversWhenTheDataNeedsIt() {
    SparseGammaDEF def = new SparseGammaDEF().setLayers(1).setMaxIter(5);
    SparseGammaDEFModel start =
        def.fit(Planted.frame(Collections.nCopies(30, Vectors.dense(20, 0))));
    float[][] weights = start.fitted().globals()[0].parameters;
    weights[0][1] = (float) LatentMatrix.MIN_CONCENTRATION;
    weights[1][1] = 1e-10f;

    Dataset<Row> needsIt = Planted.frame(Collections.nCopies(30, Vectors.dense(20, 20)));
    Matrix after = def.setInitialModel(start).setMaxIter(400).fit(needsIt).weightMeans(0);
    assertThat(after.apply(0, 1) / after.apply(0, 0)).isBetween(0.7, 1.4);
  }

  @ParameterizedTest
  @CsvSource({"50,1", "50,1000", "50000,1", "50000,1000"})
  @Tag("full")
  void defaultsBeatColumnMeansAtAnyScale(int rows, double scale) {
    List<Vector> data =
        Planted.counts(rows + 50, 3, 3).stream()
            .map(
                row ->
                    Vectors.dense(
                        Arrays.stream(row.toArray()).map(count -> count * scale).toArray()))
            .toList();
    // The larger fits are cut short only to keep the test quick.
    SparseGammaDEF def = rows > 50 ? new SparseGammaDEF().setMaxIter(6) : new SparseGammaDEF();
    SparseGammaDEFModel model = def.fit(Planted.frame(data.subList(0, rows)));
    // All 30 columns are equally common, so that is the column means' perplexity.
    assertThat(model.evaluate(Planted.frame(data.subList(rows, rows + 50))).perplexity())
        .isLessThan(24);
  }

  /** Each planted factor's ten columns are some factor's strongest ten. */
  private static void assertRecovers(FactorModel<?> model, int planted) {
    List<Set<Integer>> owners =
        model.factors(0, Planted.COLUMNS_PER_FACTOR).stream()
            .map(
                factor ->
                    factor.parts().stream()
                        .map(part -> part.index() / Planted.COLUMNS_PER_FACTOR)
                        .collect(Collectors.toSet()))
            .toList();
    for (int factor = 0; factor < planted; factor++) {
      assertThat(owners).contains(Set.of(factor));
    }
  }
}
