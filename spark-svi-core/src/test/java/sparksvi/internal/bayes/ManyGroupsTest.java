package sparksvi.internal.bayes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static sparksvi.internal.bayes.HeldData.only;
import static sparksvi.internal.bayes.HeldData.summary;
import static sparksvi.model.Distribution.bernoulli;
import static sparksvi.model.Distribution.flat;
import static sparksvi.model.Distribution.halfFlat;
import static sparksvi.model.Distribution.normal;
import static sparksvi.model.Functions.sigmoid;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksvi.internal.arrow.NormalDraws;
import sparksvi.math.RandomStream;
import sparksvi.model.Expr;
import sparksvi.model.ModelRow;

/**
 * Two sets of groups that are too large for the head, against dense algebra. Pupils have three rows
 * each. Most of those are with one teacher, which is the hardest kind of crossing.
 */
class ManyGroupsTest {
  private static final int PUPILS = 400;
  private static final int TEACHERS = 120;
  private static final int SIZE = PUPILS + TEACHERS + 2;
  private static final double SPREAD = 0.8;

  private final RandomStream random = RandomStream.of(3);
  private final double[] pupils = NormalDraws.of(PUPILS, random);
  private final double[] teachers = NormalDraws.of(TEACHERS, random);

  /**
   * The teachers' spread is the one unknown scale, and is integrated by quadrature. The Monte Carlo
   * error of 4,000 draws is 0.016 deviations, and a fit promises 0.1.
   */
  @ParameterizedTest
  @CsvSource({"0,false", "0.1,true", "1,true"})
  void aNormalModelHasItsExactPosterior(double moves, boolean isCrossed) {
    HeldData data =
        data(
            3,
            row -> row >= PUPILS && random.nextDouble() < moves ? random.nextInt(TEACHERS) : -1,
            eta -> eta + random.nextGaussian());
    BayesFit fit = data.fit(row -> row.observe(row.field("y"), normal(predictor(row), 1)));
    Exact exact = new Exact(data);

    assertThat(fit.layout().isCrossed()).isEqualTo(isCrossed);
    assertThat(fit.layout().head()).isEqualTo(3);
    assertThat(fit.diagnosis().doubts()).isEmpty();
    assertNear(only(fit, "spread"), exact.spread, exact.spreadDeviation);
    assertNear(only(fit, "a"), exact.means.getEntry(SIZE - 2), exact.deviation(SIZE - 2));
    assertNear(only(fit, "b"), exact.means.getEntry(SIZE - 1), exact.deviation(SIZE - 1));
    for (int first : new int[] {0, PUPILS}) {
      List<DrawStatistics> groups = summary(fit, first == 0 ? "u" : "v");
      double ratios = 0;
      for (int k = 0; k < groups.size(); k++) {
        double deviation = exact.deviation(first + k);
        assertThat(groups.get(k).mean())
            .isCloseTo(exact.means.getEntry(first + k), within(0.1 * deviation));
        assertThat(groups.get(k).sd() / deviation).isCloseTo(1, within(0.2));
        ratios += groups.get(k).sd() / deviation / groups.size();
      }
      assertThat(ratios).isCloseTo(1, within(0.03));
    }
  }

  /** Were the sets' coupling left out, the intercept would know of only its own set's spread. */
  @Test
  void anInterceptThatIsOneSetsMeanHasTheSamePosterior() {
    HeldData data = data(3, row -> row >= PUPILS ? random.nextInt(TEACHERS) : -1, eta -> eta);
    BayesFit apart = data.fit(row -> row.observe(row.field("y"), normal(predictor(row), 1)));
    BayesFit centred =
        data.fit(
            row -> {
              Expr u = row.sampleBy("pupil", "u", normal(row.sample("a", flat()), SPREAD));
              Expr v = row.sampleBy("teacher", "v", normal(0, row.sample("spread", halfFlat())));
              Expr slope = row.sample("b", flat()).times(row.field("w"));
              row.observe(row.field("y"), normal(u.plus(v).plus(slope), 1));
            });

    assertNear(only(centred, "a"), only(apart, "a").mean(), only(apart, "a").sd());
  }

  /** Of 520 intervals, 90% have a standard error of 1.3%. */
  @Test
  @Tag("full")
  void intervalsOfBinaryRowsCoverThePlantedEffects() {
    HeldData data =
        data(
            25,
            row -> row >= PUPILS ? random.nextInt(TEACHERS) : -1,
            eta -> random.nextDouble() < 1 / (1 + Math.exp(-eta)) ? 1 : 0);
    BayesFit fit = data.fit(row -> row.observe(row.field("y"), bernoulli(sigmoid(predictor(row)))));

    assertThat(fit.layout().isCrossed()).isTrue();
    assertThat(only(fit, "b").mean()).isCloseTo(0.5, within(4 * only(fit, "b").sd()));
    long covered = covered(summary(fit, "u"), pupils) + covered(summary(fit, "v"), teachers);
    assertThat(covered / (double) (PUPILS + TEACHERS)).isCloseTo(0.9, within(0.05));
  }

  private static long covered(List<DrawStatistics> found, double[] planted) {
    return IntStream.range(0, planted.length)
        .filter(k -> found.get(k).lower() < SPREAD * planted[k])
        .filter(k -> found.get(k).upper() > SPREAD * planted[k])
        .count();
  }

  private static void assertNear(DrawStatistics found, double mean, double deviation) {
    assertThat(found.mean()).isCloseTo(mean, within(0.1 * deviation));
    assertThat(found.sd()).isCloseTo(deviation, within(0.06 * deviation));
  }

  private static Expr predictor(ModelRow row) {
    return row.sample("a", flat())
        .plus(row.sample("b", flat()).times(row.field("w")))
        .plus(row.sampleBy("pupil", "u", normal(0, SPREAD)))
        .plus(row.sampleBy("teacher", "v", normal(0, row.sample("spread", halfFlat()))));
  }

  /** A row is with its pupil's own teacher unless another is given. */
  private HeldData data(int each, IntUnaryOperator otherTeacher, DoubleUnaryOperator outcome) {
    return HeldData.of(
        "pupil teacher w y",
        each * PUPILS,
        row -> {
          int pupil = row % PUPILS;
          int other = otherTeacher.applyAsInt(row);
          int teacher = other < 0 ? pupil % TEACHERS : other;
          double w = Math.sin(teacher);
          double eta = 1 + 0.5 * w + SPREAD * (pupils[pupil] + teachers[teacher]);
          return new double[] {pupil, teacher, w, outcome.applyAsDouble(eta)};
        });
  }

  /** The spread's moments, and the Gaussian of the pupils, teachers, a and b at its mean. */
  private static final class Exact {
    private final RealMatrix gram = MatrixUtils.createRealMatrix(SIZE, SIZE);
    private final RealVector pull = new ArrayRealVector(SIZE);
    final double spread;
    final double spreadDeviation;
    final RealVector means;
    private final RealMatrix covariance;

    Exact(HeldData data) {
      for (double[] row : data.rows()) {
        int[] places = {(int) row[0], PUPILS + (int) row[1], SIZE - 2, SIZE - 1};
        double[] values = {1, 1, 1, row[2]};
        for (int k = 0; k < 16; k++) {
          gram.addToEntry(places[k / 4], places[k % 4], values[k / 4] * values[k % 4]);
        }
        IntStream.range(0, 4).forEach(k -> pull.addToEntry(places[k], values[k] * row[3]));
      }
      double[] grid = IntStream.range(0, 10).mapToDouble(k -> 0.4 + 0.1 * k).toArray();
      double[] logs = Arrays.stream(grid).map(this::logEvidence).toArray();
      double[] sums = new double[3];
      for (int k = 0; k < 3 * grid.length; k++) {
        sums[k % 3] += Math.exp(logs[k / 3] - logs[4]) * Math.pow(grid[k / 3], k % 3);
      }
      spread = sums[1] / sums[0];
      spreadDeviation = Math.sqrt(sums[2] / sums[0] - spread * spread);
      covariance = factor(spread).getSolver().getInverse();
      means = covariance.operate(pull);
    }

    double deviation(int index) {
      return Math.sqrt(covariance.getEntry(index, index));
    }

    private double logEvidence(double scale) {
      CholeskyDecomposition factor = factor(scale);
      RealMatrix root = factor.getLT();
      return pull.dotProduct(factor.getSolver().solve(pull)) / 2
          - IntStream.range(0, SIZE).mapToDouble(k -> Math.log(root.getEntry(k, k))).sum()
          - TEACHERS * Math.log(scale);
    }

    private CholeskyDecomposition factor(double scale) {
      RealMatrix precision = gram.copy();
      for (int k = 0; k < PUPILS + TEACHERS; k++) {
        precision.addToEntry(k, k, Math.pow(k < PUPILS ? SPREAD : scale, -2));
      }
      return new CholeskyDecomposition(precision, 1e-9, 0);
    }
  }
}
