package sparksvi.internal.language;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import sparksvi.model.Distribution;

/**
 * A line of SciPy's values, which scripts/data/law_oracle.py writes.
 *
 * @param ends of a truncation, or none
 */
record LawCase(
    String line,
    String law,
    double[] parameters,
    double[] ends,
    double[] value,
    double logDensity,
    double logAtMost,
    double logAtLeast) {
  static final List<LawCase> ALL = read();

  /** The first has ordinary parameters, and no truncation. */
  static List<LawCase> of(Catalog family) {
    return ALL.stream().filter(each -> each.law.equalsIgnoreCase(family.name())).toList();
  }

  static Distribution law(Catalog family, Number... p) {
    return switch (family) {
      case NORMAL -> Distribution.normal(p[0], p[1]);
      case STUDENT_T -> Distribution.studentT(p[0], p[1], p[2]);
      case CAUCHY -> Distribution.cauchy(p[0], p[1]);
      case LAPLACE -> Distribution.laplace(p[0], p[1]);
      case LOGISTIC -> Distribution.logistic(p[0], p[1]);
      case HALF_NORMAL -> Distribution.halfNormal(p[0]);
      case HALF_STUDENT_T -> Distribution.halfStudentT(p[0], p[1]);
      case HALF_CAUCHY -> Distribution.halfCauchy(p[0]);
      case HALF_LAPLACE -> Distribution.halfLaplace(p[0]);
      case LOG_NORMAL -> Distribution.logNormal(p[0], p[1]);
      case EXPONENTIAL -> Distribution.exponential(p[0]);
      case GAMMA -> Distribution.gamma(p[0], p[1]);
      case INVERSE_GAMMA -> Distribution.inverseGamma(p[0], p[1]);
      case WEIBULL -> Distribution.weibull(p[0], p[1]);
      case BETA -> Distribution.beta(p[0], p[1]);
      case UNIFORM -> Distribution.uniform(p[0], p[1]);
      case FLAT -> Distribution.flat();
      case HALF_FLAT -> Distribution.halfFlat();
      case BERNOULLI -> Distribution.bernoulli(p[0]);
      case BINOMIAL -> Distribution.binomial(p[0], p[1]);
      case POISSON -> Distribution.poisson(p[0]);
      case NEGATIVE_BINOMIAL -> Distribution.negativeBinomial(p[0], p[1]);
      case POINT_MASS -> Distribution.pointMass(p[0]);
    };
  }

  private static List<LawCase> read() {
    try (InputStream in =
        Objects.requireNonNull(LawCase.class.getResourceAsStream("/oracles/laws.csv"))) {
      String text = new String(in.readAllBytes(), StandardCharsets.UTF_8);
      return text.lines().skip(1).map(LawCase::parse).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static LawCase parse(String line) {
    String[] cells = line.split(",", -1);
    return new LawCase(
        line,
        cells[0],
        numbers(cells[1]),
        numbers(cells[2]),
        numbers(cells[3]),
        Double.parseDouble(cells[4]),
        Double.parseDouble(cells[5]),
        Double.parseDouble(cells[6]));
  }

  private static double[] numbers(String cell) {
    return cell.isEmpty()
        ? new double[0]
        : Arrays.stream(cell.split(" ")).mapToDouble(Double::parseDouble).toArray();
  }
}
