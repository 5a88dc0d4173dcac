package sparksvi.internal.fit;

import java.io.Serializable;
import java.util.List;

/**
 * What the training rows make of a finished fit's factors. The first two are by local latent and
 * factor.
 *
 * @param activity for a positive latent, its mean over the rows; for any other, the variance over
 *     the rows of its posterior's centre
 * @param centres the mean of those centres
 * @param emptyColumns the columns that no row has, in order
 */
public record FactorUse(
    List<List<Double>> activity, List<List<Double>> centres, List<Integer> emptyColumns)
    implements Serializable {
  /** A checkpoint's. */
  public static final FactorUse UNMEASURED = new FactorUse(List.of(), List.of(), List.of());
}
