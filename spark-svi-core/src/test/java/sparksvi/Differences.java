package sparksvi;

import static org.assertj.core.api.Assertions.fail;

import java.util.ArrayList;
import java.util.List;
import sparksvi.internal.arrow.Arrow;
import sparksvi.internal.joint.Detail;
import sparksvi.internal.joint.JointDensity;
import sparksvi.internal.joint.Spot;
import sparksvi.internal.joint.Totals;

/** Holds a log joint's derivatives to central differences. */
public final class Differences {
  private static final double STEP = 2e-5;

  /** Of a sum, relative to its size. */
  private static final double ROUNDING = 1e-14;

  private Differences() {}

  /** Returns the spot whose inner coordinates have no spread. */
  public static Spot point(JointDensity density, double... coordinates) {
    return new Spot(coordinates, Arrow.zeros(density.layout().from(density.layout().outer())));
  }

  public static Totals at(JointDensity density, double... coordinates) {
    return density.at(List.of(point(density, coordinates)), Detail.CURVATURE).get(0);
  }

  /** The tolerance is relative above 1, and absolute below. NaN is close to nothing. */
  public static void assertClose(String what, double actual, double expected, double tolerance) {
    double error = Math.abs(actual - expected) / Math.max(1, Math.abs(expected));
    if (actual != expected && !(error <= tolerance)) {
      fail("%s is %s, but should be %s to within %s", what, actual, expected, tolerance);
    }
  }

  /** Checks the gradient, the curvature, and that each {@link Detail} gives the same numbers. */
  public static void assertDerivatives(JointDensity density, Spot spot, double tolerance) {
    int size = spot.mean().length;
    int outer = density.layout().outer();
    List<Spot> around = new ArrayList<>();
    for (int move = 0; move < 2 * size; move++) {
      double[] moved = spot.mean().clone();
      moved[move / 2] += move % 2 == 0 ? STEP : -STEP;
      around.add(new Spot(moved, spot.covariance()));
    }
    List<Totals> near = density.at(around, Detail.SLOPES);
    Totals whole = density.at(List.of(spot), Detail.CURVATURE).get(0);
    Totals slopes = density.at(List.of(spot), Detail.SLOPES).get(0);
    assertClose("value", density.at(List.of(spot), Detail.VALUE).get(0).value(), whole.value(), 0);
    double slack = tolerance + ROUNDING * Math.abs(whole.value()) / STEP;
    for (int i = 0; i < size; i++) {
      Totals above = near.get(2 * i);
      Totals below = near.get(2 * i + 1);
      double slope = (above.value() - below.value()) / (2 * STEP);
      assertClose("slope " + i, whole.gradient()[i], slope, slack);
      for (int j = 0; j < size; j++) {
        double curve = (below.gradient()[j] - above.gradient()[j]) / (2 * STEP);
        double given = Arrows.entry(whole.curvature(), i, j);
        assertClose("curvature " + i + "," + j, given, curve, slack);
        if (Math.min(i, j) >= outer) {
          assertClose(
              "inner", Arrows.entry(slopes.curvature(), i - outer, j - outer), given, 1e-12);
        }
      }
    }
  }
}
