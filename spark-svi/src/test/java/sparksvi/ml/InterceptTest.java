package sparksvi.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.LocalSpark;
import sparksvi.Logged;
import sparksvi.Planted;
import sparksvi.io.MatrixReader;
import sparksvi.math.RandomStream;

/** The beta-gamma factorization of data with few ones. */
class InterceptTest {
  private static final int ROWS = 1000;
  private static final double[] RATES = {0.02, 0.02, 0.02, 0.03, 0.03, 0.04, 0.05, 0.05, 0.1, 0.3};

  private static Dataset<Row> independentColumns() {
    RandomStream random = RandomStream.of(1);
    return Planted.frame(
        Stream.generate(
                () ->
                    Vectors.dense(
                        Arrays.stream(RATES)
                            .map(rate -> random.nextDouble() < rate ? 1 : 0)
                            .toArray()))
            .limit(ROWS)
            .toList());
  }

  @Test
  @Tag("slow")
  void interceptsLearnEachColumnsOddsAndServeEveryPrediction() {
    Dataset<Row> data = independentColumns();
    BetaGammaFactorizationModel model =
        new BetaGammaFactorization()
            .setK(2)
            .setFitIntercept(true)
            .setReconstructionCol("p")
            .fit(data);
    List<Row> predicted = model.transform(data).collectAsList();
    List<Row> sampled = model.sample(ROWS, 2).collectAsList();

    for (int column = 0; column < RATES.length; column++) {
      double rate = RATES[column];
      double error = Math.sqrt(rate * (1 - rate) / ROWS);
      assertThat(model.interceptVector().apply(column))
          .isCloseTo(Math.log(rate / (1 - rate)), within(4 * error / rate / (1 - rate)));
      assertThat(mean(predicted, "p", column)).isCloseTo(rate, within(4 * error));
      assertThat(mean(sampled, "features", column))
          .isCloseTo(rate, within(4 * Math.sqrt(2) * error));
    }
    assertThat(
            Logged.during(
                () ->
                    new BetaGammaFactorization()
                        .setK(1)
                        .setMaxIter(1)
                        .setFitIntercept(true)
                        .fit(data)))
        .isEmpty();
  }

  @Test
  void withoutOneAFactorLowersTheRareColumnsAndANoteSuggestsIt() {
    BetaGammaFactorization estimator = new BetaGammaFactorization().setK(1).setMaxIter(100);
    BetaGammaFactorizationModel model = estimator.fit(independentColumns());

    assertThat(model.factors(0, 1).get(0).direction()).isEqualTo(Factor.Direction.LOWERS);
    assertThat(model.interceptVector().toArray()).containsOnly(0);
    assertThat(Logged.during(() -> estimator.fit(independentColumns()))).contains("--intercept");

    BetaGammaFactorizationModel even = estimator.fit(Planted.frame(Planted.bits(200, 1, 1)));
    assertThat(even.factors(0, 1).get(0).direction()).isEqualTo(Factor.Direction.BOTH);
    assertThat(Logged.during(() -> estimator.fit(Planted.frame(Planted.bits(200, 1, 1)))))
        .isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aColumnThatNoRowHasComesLast(boolean intercept) {
    Dataset<Row> rows =
        new MatrixReader(LocalSpark.session())
            .read("src/test/resources/cases/sparse-binary.csv")
            .dataFrame();
    BetaGammaFactorizationModel model =
        new BetaGammaFactorization().setK(4).setFitIntercept(intercept).setMaxIter(60).fit(rows);

    assertThat(model.factors(0, 8))
        .allSatisfy(factor -> assertThat(factor.parts().get(7).name()).isEqualTo("truffle"));
  }

  private static double mean(List<Row> rows, String name, int column) {
    return rows.stream()
        .mapToDouble(row -> row.<Vector>getAs(name).apply(column))
        .average()
        .orElseThrow();
  }
}
