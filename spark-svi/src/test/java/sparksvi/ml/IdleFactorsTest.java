package sparksvi.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.Planted;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.LatentMatrix;

/** The steps leave out the factors that the warm start switched off, and the model has them all. */
class IdleFactorsTest {
  private static final Dataset<Row> ROWS = Planted.frame(Planted.hierarchy(900, 1));
  private static final int STEPS = 30;

  private static SparseGammaDEFModel model;

  @BeforeAll
  static void fit() {
    model = estimator(STEPS).fit(ROWS);
  }

  @Test
  void onlyThePlantedFactorsAreStepped() {
    BlockModel live = model.fitted().model().pruning().live();
    assertThat(live.locals()).extracting(LatentMatrix::width).containsExactly(18, 6, 3);

    Matrix before = model.weightMeans(0);
    Matrix after = estimator(1).setInitialModel(model).fit(ROWS).weightMeans(0);
    for (int topic = 0; topic < 30; topic++) {
      assertThat(after.apply(topic, 0) == before.apply(topic, 0)).isEqualTo(topic >= 18);
    }
  }

  @Test
  void puttingThemBackCostsTheElboNextToNothing() {
    // This step is too small to move anything. Its estimate is of the live factors alone.
    List<TracePoint> trace =
        estimator(1).setStepSize(1e-9).setInitialModel(model).fit(ROWS).summary().trace();

    assertThat(trace).hasSize(2);
    assertThat(trace.get(1).elbo()).isCloseTo(trace.get(0).elbo(), withinPercentage(1));
  }

  @Test
  void twoFitsThatKeepTheirStateEqualOneLongFit() {
    SparseGammaDEFModel twice = estimator(5).setInitialModel(model).fit(ROWS);
    SparseGammaDEFModel once = estimator(STEPS + 5).fit(ROWS);

    for (int layer = 0; layer < 3; layer++) {
      assertThat(twice.weightMeans(layer)).isEqualTo(once.weightMeans(layer));
    }
  }

  @Test
  void aPriorThatTheUserSetsSwitchesNothingOff() {
    SparseGammaDEFModel own = estimator(1).setWeightRate(0.3).setTopRate(0.1).fit(ROWS);

    assertThat(own.fitted().model().pruning().live()).isEqualTo(own.fitted().model());
  }

  /** A fifth topic has ten rows of 2,000, which is a twentieth of an even share. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyFactorThatWasKeptOnIsListedHoweverSmall(boolean setsRate) {
    List<Vector> rows = new ArrayList<>();
    Planted.counts(1990, 4, 1)
        .forEach(row -> rows.add(Vectors.dense(Arrays.copyOf(row.toArray(), 50))));
    Planted.counts(10, 1, 2)
        .forEach(row -> rows.add(Vectors.dense(ArrayUtils.addAll(new double[40], row.toArray()))));
    SparseGammaDEF def = new SparseGammaDEF().setK(10).setMaxIter(STEPS);

    List<Factor> live =
        (setsRate ? def.setWeightRate(0.3) : def).fit(Planted.frame(rows)).liveFactors(0, 1);

    assertThat(live)
        .hasSizeLessThan(10)
        .extracting(topic -> topic.parts().get(0).index() / Planted.COLUMNS_PER_FACTOR)
        .containsOnly(0, 1, 2, 3, 4);
  }

  private static SparseGammaDEF estimator(int steps) {
    return new SparseGammaDEF()
        .setLayers(30, 12, 6)
        .setNumPartitions(2)
        .setTol(0)
        .setMaxIter(steps)
        .setKeepTrainingState(true);
  }
}
