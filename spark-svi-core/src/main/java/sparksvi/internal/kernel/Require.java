package sparksvi.internal.kernel;

import sparksvi.BadInputException;

/** Checks on the arguments of the in-process API. Each returns the value that passed. */
public final class Require {
  private Require() {}

  public static double positive(String name, double value) {
    if (!(value > 0 && value < Double.POSITIVE_INFINITY)) {
      throw new BadInputException(name + " must be positive and finite, but is " + value);
    }
    return value;
  }

  public static double finite(String name, double value) {
    if (!Double.isFinite(value)) {
      throw new BadInputException(name + " must be finite, but is " + value);
    }
    return value;
  }

  public static int atLeast(String name, int least, int value) {
    if (value < least) {
      throw new BadInputException(name + " must be at least " + least + ", but is " + value);
    }
    return value;
  }

  public static double[] length(String name, int length, double[] values) {
    if (values.length != length) {
      throw new BadInputException(
          name + " must have length " + length + ", but has length " + values.length);
    }
    return values;
  }
}
