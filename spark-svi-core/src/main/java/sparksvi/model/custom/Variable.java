package sparksvi.model.custom;

import java.util.List;
import java.util.stream.Stream;
import sparksvi.BadInputException;
import sparksvi.Internal;
import sparksvi.internal.family.NormalFamily;
import sparksvi.internal.family.PositiveFamily;
import sparksvi.internal.family.Prior;
import sparksvi.internal.family.StartingValue;
import sparksvi.internal.family.UnitFamily;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.math.RandomStream;

/** A vector of latents with independent priors, and a posterior of the same family for each. */
public final class Variable {
  private static final double START_CONCENTRATION = 10;
  private static final double START_JITTER = 0.3;

  private final String name;
  private final int size;
  private final Prior prior;
  private final double start;

  private Variable(String name, int size, Prior prior, double start) {
    if (!name.matches("[A-Za-z]\\w*")) {
      throw new IllegalArgumentException(
          "'" + name + "' cannot name a variable. Use a letter, then letters, digits or '_'.");
    }
    this.name = name;
    this.size = size;
    this.prior = prior;
    this.start = start;
    requirePositive("size", size);
  }

  /** Positive latents with the prior Gamma(shape, rate). */
  public static Variable gamma(String name, int size, double shape, double rate) {
    Variable variable = new Variable(name, size, Prior.gamma(shape, rate), shape / rate);
    variable.requirePositive("shape", shape);
    variable.requirePositive("rate", rate);
    return variable;
  }

  /** Latents in (0, 1) with the prior Beta(alpha, beta). */
  public static Variable beta(String name, int size, double alpha, double beta) {
    Variable variable = new Variable(name, size, Prior.beta(alpha, beta), alpha / (alpha + beta));
    variable.requirePositive("alpha", alpha);
    variable.requirePositive("beta", beta);
    return variable;
  }

  /** Real latents with a normal prior. */
  public static Variable normal(String name, int size, double mean, double standardDeviation) {
    if (!Double.isFinite(mean)) {
      throw new IllegalArgumentException(
          "The mean of " + name + " is " + mean + ". It must be finite.");
    }
    Variable variable = new Variable(name, size, Prior.normal(mean, standardDeviation), mean);
    variable.requirePositive("standard deviation", standardDeviation);
    return variable;
  }

  /** Returns this variable with its posterior starting near a value, not near its prior's mean. */
  public Variable startingAt(double value) {
    boolean possible =
        switch (prior.support()) {
          case POSITIVE -> value > 0;
          case UNIT -> value > 0 && value < 1;
          default -> true;
        };
    if (!possible || !Double.isFinite(value)) {
      throw new IllegalArgumentException(
          name + " cannot start at " + value + ". Choose a value that its prior allows.");
    }
    return new Variable(name, size, prior, value);
  }

  public String name() {
    return name;
  }

  public int size() {
    return size;
  }

  /** Throws a {@link BadInputException} unless the model's variables can be fitted. */
  @Internal
  public static void requireSound(RowModel model, int columns) {
    List<Variable> globals = model.globals(columns);
    List<String> names =
        Stream.concat(globals.stream(), model.locals().stream()).map(Variable::name).toList();
    if (globals.isEmpty() || names.stream().distinct().count() < names.size()) {
      throw new BadInputException(
          "%s declares the variables %s. It needs at least one global, and no name twice."
              .formatted(model.getClass().getName(), names));
    }
  }

  /** Draws a value near the start, at which to check a gradient. */
  double drawNearStart(RandomStream random) {
    double factor = Math.exp(0.5 * random.nextGaussian());
    return switch (prior.support()) {
      case POSITIVE -> start * factor;
      case UNIT -> startAlpha() / (startAlpha() + startBeta() * factor);
      default -> start + 0.5 * random.nextGaussian();
    };
  }

  /** The distance over which a value can move and stay in the support. */
  double room(double value) {
    return switch (prior.support()) {
      case POSITIVE -> value;
      case UNIT -> Math.min(value, 1 - value);
      default -> 1 + Math.abs(value);
    };
  }

  /**
   * The variable as a fit sees it. JDK 17's javadoc crashes on this return type.
   *
   * @hidden
   */
  @Internal
  @SuppressWarnings("InvalidBlockTag")
  public LatentMatrix toLatent() {
    List<StartingValue> from =
        switch (prior.support()) {
          case POSITIVE -> PositiveFamily.start(START_CONCENTRATION, start, START_JITTER);
          case UNIT -> UnitFamily.start(startAlpha(), startBeta(), START_JITTER);
          default -> NormalFamily.start(START_CONCENTRATION, start, START_JITTER);
        };
    return LatentMatrix.local(name, size, prior, from);
  }

  private double startAlpha() {
    return START_CONCENTRATION / (1 - start);
  }

  private double startBeta() {
    return START_CONCENTRATION / start;
  }

  private void requirePositive(String what, double value) {
    if (!(value > 0 && Double.isFinite(value))) {
      throw new IllegalArgumentException(
          "The " + what + " of " + name + " is " + value + ". It must be positive and finite.");
    }
  }
}
