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
  private static final int BYTES_FOR_A_GROUP = 600;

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
    long groups = layout.order().stream().mapToLong(layout::levels).sum();
    long entries = layout.from(0).entries();
    double bytes = (double) COPIES * Double.BYTES * entries + BYTES_FOR_A_GROUP * groups;
    if (layout.head() > MAX_DENSE
        || bytes > Runtime.getRuntime().maxMemory()
        || entries > Integer.MAX_VALUE / 2) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "There are %,d groups beside %,d other numbers, which need %.1f GB on the driver. Raise"
                  + " --driver-memory, or give the model fewer of either.",
              groups,
              layout.head(),
              bytes / (1 << 30)));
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
