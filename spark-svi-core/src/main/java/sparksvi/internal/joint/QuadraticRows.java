package sparksvi.internal.joint;

import java.util.Arrays;
import java.util.List;
import sparksvi.internal.arrow.Arrow;
import sparksvi.internal.arrow.Cholesky;

/**
 * Stands in for the rows, by their second-order expansion at one spot. On large data that is all
 * but exact, while the priors of a few groups may still make the posterior far from Gaussian.
 */
final class QuadraticRows implements RowTable {
  private final Spot centre;
  private final Totals expansion;
  private final Arrow inner;

  QuadraticRows(Layout layout, Spot centre, Totals expansion) {
    this.centre = centre;
    this.expansion = expansion;
    inner = expansion.curvature.without(layout.outer());
  }

  @Override
  public long size() {
    return 0;
  }

  @Override
  public boolean isHeld() {
    return true;
  }

  @Override
  public List<Totals> sum(Visit visit) {
    return visit.spots().stream().map(spot -> at(spot, visit)).toList();
  }

  private Totals at(Spot spot, Visit visit) {
    double[] move = new double[spot.mean().length];
    Arrays.setAll(move, i -> spot.mean()[i] - centre.mean()[i]);
    double[] pull = expansion.curvature.times(move);
    double spread = inner.traceWith(spot.covariance()) - inner.traceWith(centre.covariance());
    Totals totals = new Totals(visit.layout(), visit.detail());
    totals.scalars[0] =
        expansion.value()
            + Cholesky.dot(expansion.gradient, move, move.length)
            - (Cholesky.dot(pull, move, move.length) + spread) / 2;
    Arrays.setAll(totals.gradient, i -> expansion.gradient[i] - pull[i]);
    double[] entries = (visit.detail() == Detail.CURVATURE ? expansion.curvature : inner).entries();
    System.arraycopy(entries, 0, totals.curvature.entries(), 0, entries.length);
    return totals;
  }
}
