package sparksvi.internal.model.def;

import java.util.Arrays;
import sparksvi.BadInputException;

/** Reconciles the DEF's {@code k} with its {@code layers}. */
public final class LayerWidths {
  /** A narrower layer has too few parents to give its children's prior a light tail. */
  private static final int MIN_UPPER_WIDTH = 5;

  private LayerWidths() {}

  public static int[] withBottom(int[] widths, boolean areChosen, int k) {
    if (areChosen && widths[0] != k) {
      throw new BadInputException(
          "k is %d, but layers is %s. Set only one of them.".formatted(k, Arrays.toString(widths)));
    }
    if (areChosen) {
      return widths;
    }
    int[] scaled =
        Arrays.stream(widths).map(width -> (int) ((long) width * k / widths[0])).toArray();
    int depth = 1;
    while (depth < scaled.length && scaled[depth] >= MIN_UPPER_WIDTH) {
      depth++;
    }
    return Arrays.copyOf(scaled, depth);
  }
}
