package sparksvi.internal.language;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;

/** What a {@link Step} does. Its saved name is this one in lower case. */
public enum Operator {
  FIELD(0, 0),
  CONSTANT(0, 0),
  /** The length of a value's first axis. */
  SIZE(1, 1),
  /** Any {@link Arithmetic}. */
  ARITHMETIC(1, 3),
  MATMUL(2, 2),
  TRANSPOSE(1, 1),
  SUM(1, 1),
  /** Along the first axis, by a constant or by a formula of fields. */
  INDEX(2, 2),
  SLICE(3, 3),
  STACK(1, Integer.MAX_VALUE),
  CONCAT(1, Integer.MAX_VALUE),
  SOFTMAX(1, 1),
  LOG_SUM_EXP(1, 1),
  CUMULATIVE_SUM(1, 1),
  DIAGONAL(1, 1),

  /** Any distribution in the {@link Catalog}. */
  SCALAR_LAW(0, 3),
  CATEGORICAL(1, 1),
  DIRICHLET(1, 1),
  /** A size and a concentration. */
  LKJ(2, 2),
  /** A mean and a covariance, or a mean, scales and a correlation. */
  MULTIVARIATE_NORMAL(2, 3),
  /** Weights, and then each component, or one distribution whose first axis is the components. */
  MIXTURE(2, Integer.MAX_VALUE),
  /** A distribution, whether the true value is higher, and whether it is lower. */
  CENSORED(3, 3),
  TRUNCATED(3, 3),
  ORDERED(1, 1),

  /** A distribution, and the lengths of up to two axes. */
  SAMPLE(1, 3),
  /** A value, its distribution, and perhaps a weight on its log density. */
  OBSERVE(2, 3),
  TERM(1, 1),
  DERIVE(1, 1);

  private static final Map<String, Operator> BY_NAME = new HashMap<>();

  static {
    for (Operator operator : values()) {
      if (operator != ARITHMETIC && operator != SCALAR_LAW) {
        BY_NAME.put(savedName(operator), operator);
      }
    }
    for (Arithmetic function : Arithmetic.values()) {
      BY_NAME.put(savedName(function), ARITHMETIC);
    }
    for (Catalog family : Catalog.values()) {
      BY_NAME.put(savedName(family), SCALAR_LAW);
    }
  }

  private final int fewestArgs;
  private final int mostArgs;

  Operator(int fewestArgs, int mostArgs) {
    this.fewestArgs = fewestArgs;
    this.mostArgs = mostArgs;
  }

  static Operator named(String name) {
    Operator operator = BY_NAME.get(name);
    if (operator == null) {
      throw new BadInputException(
          "The model has the unknown operation %s. Use the spark-svi that wrote it, or a newer one."
              .formatted(Messages.quote(name)));
    }
    return operator;
  }

  private static String savedName(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  static <E extends Enum<E>> E constant(Class<E> type, Step step) {
    return Enum.valueOf(type, step.op().toUpperCase(Locale.ROOT));
  }

  public boolean isDistribution() {
    return compareTo(SCALAR_LAW) >= 0 && compareTo(ORDERED) <= 0;
  }

  boolean takes(Step step) {
    int count = step.args().size();
    return switch (this) {
      case ARITHMETIC -> count == Arithmetic.of(step).arity();
      case SCALAR_LAW -> count == Catalog.of(step).parameters().size();
      default -> count >= fewestArgs && count <= mostArgs;
    };
  }

  boolean takesDistributionAt(int arg) {
    return switch (this) {
      case SAMPLE, CENSORED, TRUNCATED, ORDERED -> arg == 0;
      case OBSERVE -> arg == 1;
      case MIXTURE -> arg > 0;
      default -> false;
    };
  }
}
