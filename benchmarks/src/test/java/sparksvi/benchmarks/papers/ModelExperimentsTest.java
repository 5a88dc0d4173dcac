package sparksvi.benchmarks.papers;

import static org.apache.commons.math3.special.Gamma.trigamma;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.gradient.Grep;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.family.BatchEstimator.EstimatorKind;
import sparksvi.internal.family.PositiveFamily;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.models.def.DefModel;
import sparksvi.io.MatrixReader;
import sparksvi.math.RandomStream;

@Tag("slow")
class ModelExperimentsTest {
  @TempDir private Path folder;

  @BeforeAll
  static void startSpark() {
    TestSpark.session();
  }

  @Test
  void theVarianceTableHasBothStatesAndTheDiagnostic() throws IOException {
    DefVariance.main(new String[] {madeUp("train", 4), folder.toString(), "2"});
    assertThat(rowsOf("def-variance")).hasSize(4 + 4 + 5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"text", "grey", "binary"})
  void everyEstimatorFinishesTheRace(String kind) throws IOException {
    EqualTime.main(
        new String[] {kind, madeUp("train", 4), madeUp("test", 4), folder.toString(), "1"});
    assertThat(rowsOf("equal-time")).hasSize(5);
  }

  @Test
  void theRaceAtEqualStepsClimbs() throws IOException {
    EqualSteps.main(new String[] {madeUp("train", 4), folder.toString(), "200"});
    assertThat(rowsOf("equal-steps"))
        .hasSize(2)
        .allSatisfy(
            row -> {
              List<String> cells = List.of(row.split("[| ]+"));
              assertThat(Double.parseDouble(cells.get(9)))
                  .isGreaterThan(Double.parseDouble(cells.get(3)));
            });
  }

  @Test
  void theRaceRefusesDataThatDoesNotSuitIt() throws IOException {
    MatrixReader reader = new MatrixReader(TestSpark.session());
    String train = madeUp("train", 4);
    String test = madeUp("test", 3);
    assertThatThrownBy(() -> Task.read(reader, "text", train, test, 9))
        .hasMessageContaining("has 3 rows");
    assertThatThrownBy(() -> Task.read(reader, "colour", train, test, 9))
        .hasMessageContaining("text, grey or binary");
    assertThatThrownBy(() -> EqualTime.estimators("grep,"))
        .hasMessageContaining("some of pathwise,rsvi,grep,bbvi,advi, but is 'grep,'");
    assertThat(EqualTime.estimators("advi,rsvi"))
        .containsExactly(EstimatorKind.ADVI, EstimatorKind.RSVI);
  }

  @Test
  void perplexityIsThatOfTheNormalizedRates() {
    Rows rows = oneRow(3, 1);
    PaperFit fit = oneFactor(rows);
    PositiveFamily.means(fit.weights()[0])[0] = 4;
    PositiveFamily.means(fit.weights()[0])[1] = 1;
    assertThat(new Task(Task.Kind.TEXT, rows, oneRow(1, 1)).score(fit))
        .isCloseTo(1 / Math.sqrt(0.8 * 0.2), within(1e-5));
  }

  /** With one factor, a weight's terms are (x + 0.1 - 1) E log w - (E z + 0.3) E w. */
  @Test
  void theWholeLogJointsGradientIsUnbiased() {
    PaperFit fit = oneFactor(oneRow(3, 1));
    double shape = PositiveFamily.shapes(fit.weights()[0])[0];
    double mean = PositiveFamily.means(fit.weights()[0])[0];
    double latent = PositiveFamily.means(fit.blocks[0].locals[0])[0];
    double[] exact = {
      2.1 * (trigamma(shape) - 1 / shape) * -Math.expm1(-shape),
      (2.1 / mean - latent - 0.3) * -Math.expm1(-mean)
    };

    SummaryStatistics[] estimates = {new SummaryStatistics(), new SummaryStatistics()};
    for (int repeat = 0; repeat < 3000; repeat++) {
      double[][] gradient = WholeLogJoint.gradient(fit, Grep.gamma(), RandomStream.of(repeat));
      estimates[0].addValue(gradient[0][0]);
      estimates[1].addValue(gradient[1][0]);
    }
    for (int parameter = 0; parameter < 2; parameter++) {
      SummaryStatistics estimate = estimates[parameter];
      double standardError = Math.sqrt(estimate.getVariance() / estimate.getN());
      assertThat(standardError).isLessThan(Math.abs(exact[parameter]) / 10);
      assertThat(estimate.getMean()).isCloseTo(exact[parameter], within(4 * standardError));
    }
  }

  private static Rows oneRow(float first, float second) {
    return new Rows(List.of(new SparseRow(new int[] {0, 1}, new float[] {first, second})), 2);
  }

  private static PaperFit oneFactor(Rows rows) {
    DefModel model =
        new DefModel(2, List.of(1), PaperFit.def(rows).declared(), false, PriorValues.NONE);
    return new PaperFit(model, rows, EstimatorKind.PATHWISE, 1, 0);
  }

  /** Writes rows of six random grey levels. */
  private String madeUp(String name, int rows) throws IOException {
    RandomStream random = RandomStream.of(name.length());
    List<String> lines =
        IntStream.range(0, rows)
            .mapToObj(row -> random.ints(6, 0, 256).mapToObj(Integer::toString))
            .map(cells -> cells.collect(Collectors.joining("\t")))
            .toList();
    return Files.write(folder.resolve(name + ".tsv"), lines).toString();
  }

  private List<String> rowsOf(String name) throws IOException {
    assertThat(folder.resolve(name + ".svg")).content().contains("<polyline");
    List<String> table = Files.readAllLines(folder.resolve(name + ".md"));
    assertThat(table).noneMatch(row -> row.matches(".*(NaN|Infinity).*"));
    return table.subList(2, table.size());
  }
}
