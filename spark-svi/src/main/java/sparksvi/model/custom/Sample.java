package sparksvi.model.custom;

/** A draw of one {@link Variable}, with the gradient that a {@link RowModel} adds to. */
public final class Sample {
  private final double[] values;
  private final double[] gradient;

  Sample(int size) {
    values = new double[size];
    gradient = new double[size];
  }

  /** The drawn values. Do not change them. */
  public double[] values() {
    return values;
  }

  /** Add the log joint's derivative with respect to each value here. Never overwrite it. */
  public double[] gradient() {
    return gradient;
  }
}
