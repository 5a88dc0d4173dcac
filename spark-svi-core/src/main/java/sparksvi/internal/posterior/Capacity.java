package sparksvi.internal.posterior;

import java.util.Locale;
import sparksvi.BadInputException;
import sparksvi.internal.joint.Layout;

/** The largest models that an {@link Inference} can fit in this JVM. */
public final class Capacity {
  /** A dense matrix of this size takes some seconds to factor, and a fit factors it many times. */
  public static final int MAX_DENSE = 5000;

  /** With more, a row's integral would need more points than are affordable. */
  public static final int MAX_ROW_LATENTS = 16;

  /** A fit holds up to about so many arrays of the precision's size at once. */
  private static final int COPIES = 30;

  /** A group's label, and the headers of its small arrays. */
  private static final int BYTES_FOR_A_GROUP = 1500;

  private Capacity() {}

  public static void requireRoom(long globals, long rowLatents) {
    if (globals > mostDense()) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "The model has %,d global numbers, and the driver can keep the correlations of %,d.%s"
                  + " Declare a long vector by a field, or for a factor model use CustomEstimator.",
              globals,
              mostDense(),
              mostDense() < MAX_DENSE ? " More --driver-memory would raise that to 5,000." : ""));
    } else if (rowLatents > MAX_ROW_LATENTS) {
      throw new BadInputException(
          "Each row has %d latents, and at most %d can be integrated out. For a factor model use CustomEstimator."
              .formatted(rowLatents, MAX_ROW_LATENTS));
    }
  }

  public static void requireRoom(Layout layout) {
    if (layout.head() > mostDense()) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "The globals and all but the largest set of groups have %,d numbers, and the driver can"
                  + " keep the correlations of %,d. Merge or drop some groups.",
              layout.head(),
              mostDense()));
    } else if (layout.shaftLevels() > mostGroups(layout.head(), layout.shaftWidth())) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "There are %,d groups beside %,d other numbers, and the driver has room for %,d. Raise"
                  + " --driver-memory.",
              layout.shaftLevels(),
              layout.head(),
              mostGroups(layout.head(), layout.shaftWidth())));
    }
  }

  /** Of groups with so many coordinates each, beside a head of this size. */
  public static int mostGroups(int head, int width) {
    double numbers = Math.max(1.0, width) * (head + width);
    double byHeap =
        Runtime.getRuntime().maxMemory() / (COPIES * Double.BYTES * numbers + BYTES_FOR_A_GROUP);
    return (int) Math.min(byHeap, Integer.MAX_VALUE / 2.0 / Math.max(1, numbers));
  }

  private static int mostDense() {
    return (int)
        Math.min(
            MAX_DENSE, Math.sqrt(2.0 * Runtime.getRuntime().maxMemory() / (COPIES * Double.BYTES)));
  }
}
