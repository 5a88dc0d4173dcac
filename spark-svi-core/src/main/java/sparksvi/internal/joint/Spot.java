package sparksvi.internal.joint;

import java.io.Serializable;
import java.util.List;
import sparksvi.internal.arrow.Arrow;

/**
 * Where the log joint is averaged: at one value of the outer coordinates, over a Gaussian of the
 * inner ones.
 *
 * @param mean of all the coordinates
 * @param covariance of the inner ones
 * @param additions to that, which may have entries for which an arrow has no room
 */
@SuppressWarnings("ArrayRecordComponent")
public record Spot(double[] mean, Arrow covariance, List<OuterProduct> additions)
    implements Serializable {
  /** The symmetric part of left times right', which are vectors of all the coordinates. */
  public record OuterProduct(double[] left, double[] right) implements Serializable {}

  public Spot(double[] mean, Arrow covariance) {
    this(mean, covariance, List.of());
  }
}
