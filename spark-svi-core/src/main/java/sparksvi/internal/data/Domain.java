package sparksvi.internal.data;

/** The values that a model's data may take. */
public enum Domain {
  COUNTS("counts", "a whole number from 0 to 1e12"),
  BINARY("binary data", "0 or 1"),
  INTENSITIES("binary or grey data", "a number from 0 up"),
  REALS("any numbers", "a finite number");

  /** Beyond this, a count over the smallest rate is no longer a finite float. */
  private static final double MAX_COUNT = 1e12;

  /** What to call such data, and a single value of it. */
  public final String data;

  public final String allowed;

  Domain(String data, String allowed) {
    this.data = data;
    this.allowed = allowed;
  }

  public boolean contains(double value) {
    return switch (this) {
      case COUNTS -> value >= 0 && value <= MAX_COUNT && value == Math.rint(value);
      case BINARY -> value == 0 || value == 1;
      case INTENSITIES -> value >= 0;
      case REALS -> Float.isFinite((float) value);
    };
  }

  public String remedy(double value) {
    if (Double.isNaN(value)) {
      return "Write 0 if it means none, or set allowMissing if it is a missing value";
    }
    if (this == COUNTS && value > 0 && value < MAX_COUNT) {
      return "The model needs raw counts, not weights such as TF-IDF";
    }
    return this == BINARY ? "Binarize the data first" : "Correct the value";
  }
}
