package sparksvi.internal.mixed;

import static sparksvi.model.Functions.constant;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import sparksvi.model.Distribution;
import sparksvi.model.Expr;
import sparksvi.model.ModelRow;

/** A prior on the user's scale, as the Param {@code priors} spells it. */
record StatedPrior(PriorLaw law, List<Double> parameters) {
  /** What a prior is for. */
  enum PriorRole {
    COEFFICIENT,
    POSITIVE,
    CORRELATION
  }

  /** The distributions that can be stated. A location may be any number, and the rest positive. */
  enum PriorLaw {
    NORMAL(PriorRole.COEFFICIENT, "location, scale"),
    STUDENT_T(PriorRole.COEFFICIENT, "degrees, location, scale"),
    CAUCHY(PriorRole.COEFFICIENT, "location, scale"),
    FLAT(PriorRole.COEFFICIENT, ""),
    EXPONENTIAL(PriorRole.POSITIVE, "rate"),
    HALF_NORMAL(PriorRole.POSITIVE, "scale"),
    HALF_STUDENT_T(PriorRole.POSITIVE, "degrees, scale"),
    HALF_CAUCHY(PriorRole.POSITIVE, "scale"),
    LOG_NORMAL(PriorRole.POSITIVE, "location, scale"),
    GAMMA(PriorRole.POSITIVE, "shape, rate"),
    INVERSE_GAMMA(PriorRole.POSITIVE, "shape, scale"),
    LKJ(PriorRole.CORRELATION, "concentration");

    final PriorRole role;
    private final String parameters;

    PriorLaw(PriorRole role, String parameters) {
      this.role = role;
      this.parameters = parameters;
    }

    List<String> parameters() {
      return parameters.isEmpty() ? List.of() : List.of(parameters.split(", "));
    }

    String label() {
      return name().toLowerCase(Locale.ROOT);
    }

    String usage() {
      return label() + "(" + parameters + ")";
    }
  }

  /**
   * Puts it on a sum of the engine's coefficients. These laws are symmetric, so the density of the
   * location about the value is that of the value about the location.
   */
  void constrain(ModelRow row, Expr value) {
    switch (law) {
      case NORMAL -> row.observe(constant(at(0)), Distribution.normal(value, at(1)));
      case CAUCHY -> row.observe(constant(at(0)), Distribution.cauchy(value, at(1)));
      case STUDENT_T -> row.observe(constant(at(1)), Distribution.studentT(at(0), value, at(2)));
      default -> {}
    }
  }

  /** Returns the prior of a positive value that is counted in this unit. */
  Distribution inUnitsOf(double unit) {
    return switch (law) {
      case EXPONENTIAL -> Distribution.exponential(at(0) * unit);
      case HALF_NORMAL -> Distribution.halfNormal(at(0) / unit);
      case HALF_STUDENT_T -> Distribution.halfStudentT(at(0), at(1) / unit);
      case HALF_CAUCHY -> Distribution.halfCauchy(at(0) / unit);
      case LOG_NORMAL -> Distribution.logNormal(at(0) - Math.log(unit), at(1));
      case GAMMA -> Distribution.gamma(at(0), at(1) * unit);
      case INVERSE_GAMMA -> Distribution.inverseGamma(at(0), at(1) / unit);
      default -> throw new IllegalStateException(this + " is not of positive values");
    };
  }

  double at(int parameter) {
    return parameters.get(parameter);
  }

  @Override
  public String toString() {
    return parameters.stream()
        .map(value -> BigDecimal.valueOf(value).stripTrailingZeros())
        .map(value -> Math.abs(value.scale()) > 6 ? value.toString() : value.toPlainString())
        .collect(Collectors.joining(", ", law.label() + "(", ")"));
  }
}
