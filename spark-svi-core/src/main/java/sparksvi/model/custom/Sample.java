package sparksvi.model.custom;

/** A draw of one {@link Variable}, with the gradient that a {@link RowModel} adds to. */
public final class Sample {
  private final double[] values;
  private final double[] gradient;

  Sample(int size) {
    values = new double[size];
    gradient = new double[size];
  }

  /** Makes a draw with these values and a gradient of zeros, to test a log joint with. */
  public static Sample of(double... values) {
    Sample sample = new Sample(values.length);
    System.arraycopy(values, 0, sample.values, 0, values.length);
    return sample;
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
