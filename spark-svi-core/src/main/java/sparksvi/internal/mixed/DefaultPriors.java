package sparksvi.internal.mixed;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import sparksvi.internal.formula.Collinearity;
import sparksvi.internal.formula.DesignMatrix;
import sparksvi.internal.formula.DesignMoments;
import sparksvi.internal.mixed.StatedPrior.PriorLaw;

/**
 * Weak priors that follow the data's scales. Their numbers are rounded to two digits, so that what
 * is printed is what was used.
 *
 * <p>A coefficient's scale is inverse to the spread that its column does not share with the others.
 * No least-squares coefficient exceeds the response's spread over that, so neither a polynomial nor
 * an interaction of uncentred columns is shrunk.
 */
final class DefaultPriors {
  /** In deviations of a Gaussian response, or else on the link's scale. */
  private static final double GAUSSIAN_EFFECT = 10;

  private static final double LINKED_EFFECT = 4;
  private static final double INTERCEPT = 10;

  /** A rare level has next to no spread, but on a link's scale no larger an effect than others. */
  private static final double INDICATOR_SPREAD = 0.5;

  /** The least share of the response's spread that is taken to be noise. */
  static final double LEAST_NOISE = 1e-6;

  private final MixedPlan plan;
  private final DesignMatrix design;
  private final DesignMoments moments;
  private final Collinearity found;
  private final double level;

  /** The level is the linear predictor's usual value. */
  DefaultPriors(
      MixedPlan plan,
      DesignMatrix design,
      DesignMoments moments,
      Collinearity found,
      double level) {
    this.plan = plan;
    this.design = design;
    this.moments = moments;
    this.found = found;
    this.level = level;
  }

  /** Of the linear predictor where each column is at its mean. */
  StatedPrior intercept() {
    BigDecimal scale = rounded(INTERCEPT * plan.unit());
    double location =
        BigDecimal.valueOf(level).setScale(scale.scale() + 1, RoundingMode.HALF_EVEN).doubleValue();
    return new StatedPrior(PriorLaw.NORMAL, List.of(location, scale.doubleValue()));
  }

  /** Takes a place among the kept columns. */
  StatedPrior coefficient(int place) {
    int source = found.kept().get(place);
    double spread = found.ownSpread(place);
    if (!plan.isGaussian() && design.columns().get(source).isIndicator()) {
      spread *= Math.max(1, INDICATOR_SPREAD / size(source));
    }
    // With no intercept, the coefficients must reach the response's level too.
    double reach =
        (plan.isGaussian() ? GAUSSIAN_EFFECT : LINKED_EFFECT)
            * Math.hypot(plan.unit(), design.hasIntercept() ? 0 : level);
    return new StatedPrior(PriorLaw.NORMAL, List.of(0.0, rounded(reach / spread).doubleValue()));
  }

  /** The mean of a kept column. */
  double mean(int place) {
    return moments.mean(found.kept().get(place));
  }

  /** Of a deviation between groups or rows, whose column has this size. */
  StatedPrior deviation(double columnSize) {
    return new StatedPrior(
        PriorLaw.EXPONENTIAL, List.of(rounded(columnSize / noise()).doubleValue()));
  }

  StatedPrior correlation() {
    return new StatedPrior(PriorLaw.LKJ, List.of(1.0));
  }

  /** Nine tenths of it are between 0.1 and 73. */
  StatedPrior dispersion() {
    return new StatedPrior(PriorLaw.LOG_NORMAL, List.of(1.0, 2.0));
  }

  /** What the groups and the rows have to explain, once least squares has fitted the rest. */
  private double noise() {
    long freedom = plan.rows() - found.kept().size();
    if (!plan.isGaussian() || freedom < 1) {
      return plan.unit();
    }
    return Math.max(
        LEAST_NOISE * plan.unit(), found.unexplained() * Math.sqrt((double) plan.rows() / freedom));
  }

  private double size(int source) {
    return Math.hypot(moments.deviation(source), design.hasIntercept() ? 0 : moments.mean(source));
  }

  private static BigDecimal rounded(double value) {
    return new BigDecimal(value, new MathContext(2));
  }
}
