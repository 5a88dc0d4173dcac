package sparksvi.ml;

import static org.apache.commons.math3.special.Beta.logBeta;
import static org.apache.commons.math3.special.Gamma.logGamma;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksvi.BadInputException;
import sparksvi.LocalSpark;
import sparksvi.model.custom.Conjugate;
import sparksvi.model.custom.RowModel;
import sparksvi.model.custom.Sample;
import sparksvi.model.custom.Variable;

class CustomEstimatorTest {
  private static final int TOSSES = 10;
  private static final List<String> NAMES = List.of("rate", "chance", "level");
  private static final List<double[]> ROWS =
      IntStream.range(0, 20)
          .mapToObj(n -> new double[] {n % 5, 6 + n % 4, n / 8.0, n % 7, n % 11, n / 4.0 - 3})
          .toList();

  private static CustomModel fitted;

  /** The posterior of {@link Conjugate}'s three latents, and the log evidence. */
  private record Exact(double[] means, double[] deviations, double logEvidence) {
    static Exact given(List<double[]> rows, int from) {
      int n = rows.size();
      double shape = 2 + rows.stream().mapToDouble(row -> row[from]).sum();
      double rate = 0.5 + n;
      double alpha = 2 + rows.stream().mapToDouble(row -> row[from + 1]).sum();
      double beta = 5 + n * TOSSES - alpha;
      double chance = alpha / (alpha + beta);
      double precision = 0.25 + n;
      double level = (-0.25 + rows.stream().mapToDouble(row -> row[from + 2]).sum()) / precision;
      double evidence = logGamma(shape) - shape * Math.log(rate) + 2 * Math.log(0.5);
      evidence += logBeta(alpha, beta) - logBeta(2, 3);
      evidence += (Math.log(0.25 / precision) + precision * level * level - 0.25) / 2;
      for (double[] row : rows) {
        evidence -= logGamma(row[from] + 1);
        evidence -= (row[from + 2] * row[from + 2] + Math.log(2 * Math.PI)) / 2;
      }
      double[] deviations = {
        Math.sqrt(shape) / rate,
        Math.sqrt(chance * (1 - chance) / (alpha + beta + 1)),
        1 / Math.sqrt(precision)
      };
      return new Exact(new double[] {shape / rate, chance, level}, deviations, evidence);
    }
  }

  /** Not a record, and its setting has no getter. */
  public static class Plain implements RowModel {
    private static final long serialVersionUID = 1L;
    private int size = 1;

    @Override
    public List<Variable> globals(int columns) {
      return List.of(Variable.normal("w", size, 0, 1));
    }

    @Override
    public List<Variable> locals() {
      return List.of();
    }

    @Override
    public double logJoint(double[] row, List<Sample> locals, List<Sample> globals) {
      return Math.log(row[0]);
    }
  }

  @BeforeAll
  static void fit() {
    fitted = estimator(new Conjugate(TOSSES, true)).setMaxIter(200).setNumDraws(16).fit(rows());
  }

  @Test
  void globalsReachTheirExactPosteriors() {
    assertExactGlobals(fitted, ROWS);
  }

  /** A minibatch's gradient that was not scaled up would leave each posterior twice too wide. */
  @Test
  @Tag("slow")
  void minibatchesReachThemToo() {
    List<Row> same = Collections.nCopies(20, RowFactory.create(Vectors.dense(ROWS.get(3))));
    CustomModel model =
        estimator(new Conjugate(TOSSES, false))
            .setBatchFraction(0.25)
            .setMaxIter(200)
            .setNumDraws(16)
            .fit(LocalSpark.session().createDataFrame(same, rows().schema()));
    assertExactGlobals(model, Collections.nCopies(20, ROWS.get(3)));
  }

  @Test
  void theElboReachesTheLogEvidence() {
    double[] late =
        fitted.summary().trace().stream()
            .filter(point -> point.iteration() > 100 && point.iteration() < 200)
            .mapToDouble(TracePoint::elbo)
            .toArray();
    double standardError = Math.sqrt(StatUtils.variance(late) / late.length);
    // The steps' noise keeps the 63 latents a little off their optima, which costs under a nat.
    assertThat(standardError).isLessThan(1);
    assertThat(StatUtils.mean(late)).isCloseTo(logEvidence(), within(1 + 4 * standardError));
  }

  /** With none of the steps' Params set, the rows' latents are integrated out. */
  @Test
  void byDefaultTheGlobalsAndTheEvidenceAreExact() {
    CustomModel model = new CustomEstimator().setRowModel(new Conjugate(TOSSES, true)).fit(rows());

    assertExactGlobals(model, ROWS);
    assertThat(model.summary().converged()).isTrue();
    assertThat(model.summary().elbo()).isCloseTo(logEvidence(), within(0.1));
    assertThat(model.setElboCol("elbo").transform(rows()).first().<Double>getAs("elbo")).isFinite();
  }

  @Test
  void transformInfersTheExactPosteriorOfEachRow() {
    CustomModel model = fitted.copy(ParamMap.empty());
    model.setLatentStdDevCol("deviation").setUpperLatentsCol("others").setInferenceSteps(2000);
    for (Row row : model.transform(rows()).collectAsList()) {
      Exact exact = Exact.given(List.of(row.<Vector>getAs("features").toArray()), 3);
      List<Vector> others = row.getList(row.fieldIndex("others"));
      List<Vector> means = List.of(row.getAs("latent"), others.get(0), others.get(1));
      for (int i = 0; i < 3; i++) {
        assertThat(means.get(i).apply(0))
            .isCloseTo(exact.means()[i], within(0.5 * exact.deviations()[i]));
      }
      assertThat(row.<Vector>getAs("deviation").apply(0))
          .isCloseTo(exact.deviations()[0], withinPercentage(30));
    }
  }

  @Test
  void aModelNeedsNoLocalsAndSurvivesSaving(@TempDir Path folder) throws IOException {
    String path = folder.resolve("model").toString();
    estimator(new Conjugate(TOSSES, false)).setMaxIter(100).setNumDraws(16).fit(rows()).save(path);
    CustomModel loaded = CustomModel.load(path);

    assertThat(loaded.getRowModel()).isEqualTo(new Conjugate(TOSSES, false));
    assertExactGlobals(loaded, ROWS);
    assertThat(loaded.transform(rows()).first().<Vector>getAs("latent").size()).isZero();
  }

  @Test
  void aPrivateSettingIsSaved() {
    Plain model = new Plain();
    model.size = 7;
    Param<RowModel> param = new CustomEstimator().rowModel();
    assertThat(param.jsonDecode(param.jsonEncode(model)).globals(1).get(0).size()).isEqualTo(7);
  }

  @Test
  void mistakesAreExplained() {
    Param<RowModel> param = new CustomEstimator().rowModel();
    assertRefused(() -> new CustomEstimator().fit(rows()), "Call setModelSpec or setRowModel");
    assertRefused(() -> estimator(new Plain() {}).fit(rows()), "Make it a public record");
    assertThatThrownBy(() -> estimator(new Plain()).fit(rows()))
        .hasMessageContaining("Plain gave the log joint -Infinity");
    assertRefused(() -> fitted.globalMeans("rateOwn"), "one of [rate, chance, level]");
    assertRefused(() -> param.jsonDecode("{\"class\":\"gone.Model\"}"), "gone.Model, is missing");
    assertRefused(() -> param.jsonDecode("{\"class\":\"java.lang.String\"}"), "not a RowModel");
  }

  private static double logEvidence() {
    return Exact.given(ROWS, 0).logEvidence()
        + ROWS.stream().mapToDouble(row -> Exact.given(List.of(row), 3).logEvidence()).sum();
  }

  private static void assertRefused(Runnable action, String message) {
    assertThatThrownBy(action::run)
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  private static void assertExactGlobals(CustomModel model, List<double[]> rows) {
    Exact exact = Exact.given(rows, 0);
    for (int i = 0; i < 3; i++) {
      assertThat(model.globalMeans(NAMES.get(i)).apply(0))
          .isCloseTo(exact.means()[i], within(0.5 * exact.deviations()[i]));
      assertThat(model.globalStdDevs(NAMES.get(i)).apply(0))
          .isCloseTo(exact.deviations()[i], withinPercentage(20));
    }
  }

  private static CustomEstimator estimator(RowModel model) {
    return new CustomEstimator().setRowModel(model).setTol(0);
  }

  private static Dataset<Row> rows() {
    return LocalSpark.session()
        .createDataFrame(
            ROWS.stream().map(row -> RowFactory.create(Vectors.dense(row))).toList(),
            new StructType().add("features", SQLDataTypes.VectorType()));
  }
}
