package sparksvi.internal.io.rows;

import java.io.Serializable;
import sparksvi.internal.Messages;
import sparksvi.internal.data.Domain;

/**
 * What becomes of each value as it is read.
 *
 * @param threshold values above it become 1 and the rest 0; NaN to leave them as they are
 * @param missing whether NaN, which stands for a missing entry, is allowed
 */
public record ValueRule(Domain allowed, double threshold, boolean missing) implements Serializable {
  /** Above this a double no longer holds every whole number. */
  private static final double LARGEST_COUNT = 0x1p53;

  /** For values that have passed their rule, or will meet it later. */
  public static final ValueRule NONE = new ValueRule(Domain.REALS, Double.NaN, true);

  public boolean accepts(double value) {
    if (!Double.isFinite(value)) {
      return missing && Double.isNaN(value);
    }
    if (binarizes()) {
      return true;
    }
    return switch (allowed) {
      case REALS, INTENSITIES -> true;
      case COUNTS -> value >= 0 && value <= LARGEST_COUNT && value == Math.rint(value);
      case BINARY -> value == 0 || value == 1;
    };
  }

  double apply(double value) {
    if (binarizes() && !Double.isNaN(value)) {
      return value > threshold ? 1 : 0;
    }
    return value;
  }

  /** Says why a value, spelled as {@code text} in the input, was refused, and what to do. */
  public String objection(String text, double value) {
    String shown = Messages.quote(text);
    if (Double.isNaN(value)) {
      return (text.isBlank() ? "the cell is empty" : shown + " is a missing value")
          + ". Write 0 if it means none, or pass --missing if it is unknown.";
    }
    if (Double.isInfinite(value)) {
      return shown + " is not a finite number. Correct it, or leave its row out.";
    }
    if (allowed == Domain.BINARY) {
      return shown
          + " is neither 0 nor 1, and the model needs binary data."
          + " Pass --binarize T to turn values above T into 1 and the rest into 0.";
    }
    if (value < 0) {
      return shown
          + " is negative, and the model needs counts: 0, 1, 2 and so on. Correct it, or leave its row out.";
    }
    if (value > LARGEST_COUNT) {
      return shown + " is above the largest count, 2^53.";
    }
    return shown
        + " is not a whole number. The model needs raw counts, not TF-IDF or normalized values.";
  }

  /** Whether a fraction or a negative number would be refused. */
  public boolean needsCounts() {
    return allowed == Domain.COUNTS && !binarizes();
  }

  private boolean binarizes() {
    return !Double.isNaN(threshold);
  }
}
