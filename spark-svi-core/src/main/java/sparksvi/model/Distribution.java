package sparksvi.model;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import sparksvi.internal.language.Step;

/**
 * A prior, or the distribution of an observed value. Each parameter is a number or an {@link Expr}.
 * With vectors for parameters, it is that many independent distributions.
 */
public final class Distribution {
  final Traced traced;

  private Distribution(String op, List<Traced> args) {
    traced = new Traced(Step.of(op, ""), args);
  }

  private static Distribution of(String op, Number... parameters) {
    return new Distribution(op, Arrays.stream(parameters).map(Traced::of).toList());
  }

  /** The scale is the standard deviation. */
  public static Distribution normal(Number mean, Number scale) {
    return of("normal", mean, scale);
  }

  public static Distribution studentT(Number degrees, Number location, Number scale) {
    return of("student_t", degrees, location, scale);
  }

  public static Distribution cauchy(Number location, Number scale) {
    return of("cauchy", location, scale);
  }

  public static Distribution laplace(Number location, Number scale) {
    return of("laplace", location, scale);
  }

  public static Distribution logistic(Number location, Number scale) {
    return of("logistic", location, scale);
  }

  public static Distribution halfNormal(Number scale) {
    return of("half_normal", scale);
  }

  public static Distribution halfStudentT(Number degrees, Number scale) {
    return of("half_student_t", degrees, scale);
  }

  public static Distribution halfCauchy(Number scale) {
    return of("half_cauchy", scale);
  }

  public static Distribution halfLaplace(Number scale) {
    return of("half_laplace", scale);
  }

  /** The parameters are those of the logarithm. */
  public static Distribution logNormal(Number mean, Number scale) {
    return of("log_normal", mean, scale);
  }

  public static Distribution exponential(Number rate) {
    return of("exponential", rate);
  }

  public static Distribution gamma(Number shape, Number rate) {
    return of("gamma", shape, rate);
  }

  public static Distribution inverseGamma(Number shape, Number scale) {
    return of("inverse_gamma", shape, scale);
  }

  public static Distribution weibull(Number shape, Number scale) {
    return of("weibull", shape, scale);
  }

  public static Distribution beta(Number alpha, Number beta) {
    return of("beta", alpha, beta);
  }

  public static Distribution uniform(Number lower, Number upper) {
    return of("uniform", lower, upper);
  }

  /** An improper prior on all numbers. */
  public static Distribution flat() {
    return of("flat");
  }

  /** An improper prior on the positive numbers. */
  public static Distribution halfFlat() {
    return of("half_flat");
  }

  /** For a logistic regression, give it {@link Functions#sigmoid}. */
  public static Distribution bernoulli(Number probability) {
    return of("bernoulli", probability);
  }

  public static Distribution binomial(Number trials, Number probability) {
    return of("binomial", trials, probability);
  }

  public static Distribution poisson(Number rate) {
    return of("poisson", rate);
  }

  /** Its variance is {@code mean + mean^2 / dispersion}. */
  public static Distribution negativeBinomial(Number mean, Number dispersion) {
    return of("negative_binomial", mean, dispersion);
  }

  /** One sure value, which in a mixture inflates a count's zeros. */
  public static Distribution pointMass(Number value) {
    return of("point_mass", value);
  }

  /** A choice among 0, 1, 2 and so on. */
  public static Distribution categorical(Expr probabilities) {
    return of("categorical", probabilities);
  }

  /** A vector of shares that sum to 1. */
  public static Distribution dirichlet(Expr concentrations) {
    return of("dirichlet", concentrations);
  }

  /** A correlation matrix. A concentration of 1 makes all equally likely. */
  public static Distribution lkj(Number size, Number concentration) {
    return of("lkj", size, concentration);
  }

  public static Distribution multivariateNormal(Number mean, Expr covariance) {
    return of("multivariate_normal", mean, covariance);
  }

  public static Distribution multivariateNormal(Number mean, Number scales, Expr correlation) {
    return of("multivariate_normal", mean, scales, correlation);
  }

  /**
   * A finite mixture, with the choice of component summed out. Give each component, or one
   * distribution whose parameters have an element for each.
   */
  public static Distribution mixture(Expr weights, Distribution... components) {
    Stream<Traced> parts = Arrays.stream(components).map(component -> component.traced);
    return new Distribution("mixture", Stream.concat(Stream.of(weights.traced), parts).toList());
  }

  /** Where the condition is 1, the true value is only known to be at least the observed one. */
  public Distribution censoredRight(Number condition) {
    return censored(condition, 0);
  }

  /** Censors on both sides. Where {@code left} is 1, the true value is at most the observed one. */
  public Distribution censored(Number right, Number left) {
    return new Distribution("censored", List.of(traced, Traced.of(right), Traced.of(left)));
  }

  /** Keeps a continuous distribution between two ends, either of which may be infinite. */
  public Distribution truncated(Number lower, Number upper) {
    return new Distribution("truncated", List.of(traced, Traced.of(lower), Traced.of(upper)));
  }

  /** The prior of a vector whose elements rise, which tells a mixture's components apart. */
  public Distribution ordered() {
    return new Distribution("ordered", List.of(traced));
  }
}
