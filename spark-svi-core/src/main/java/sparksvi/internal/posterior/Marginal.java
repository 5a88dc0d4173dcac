package sparksvi.internal.posterior;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import sparksvi.internal.joint.Detail;
import sparksvi.internal.joint.JointDensity;
import sparksvi.internal.joint.Layout;
import sparksvi.internal.joint.Totals;

/**
 * The log density of the outer coordinates, with the inner ones integrated out by a Gaussian that
 * is fitted anew at each point. So a hierarchy's funnel is gone, and it can be written centred.
 * Many points share each pass over the rows.
 */
final class Marginal {
  /** The numbers in one pass's totals, unless a single point has more. */
  private static final long NUMBERS_IN_A_PASS = 1 << 21;

  /** Rows in this JVM are shared by fewer points, so that every core has some. */
  private static final int POINTS_IN_A_THREAD = 8;

  /** The operations, as {@link JointDensity#cost} counts them, of a few seconds on one core. */
  private static final double BUDGET = 3e9;

  private static final int USUAL_SETTLING_PASSES = 3;

  /** Every linkage has the same draws, so that it is smooth and a climb can end. */
  private static final long LINKAGE_SEED = 1;

  final JointDensity density;
  final Layout layout;
  private final Runnable afterPass;

  /** The callback runs on the caller's thread. Rows in this JVM count one pass for each call. */
  Marginal(JointDensity density, Runnable afterPass) {
    this.density = density;
    this.afterPass = afterPass;
    layout = density.layout();
  }

  /** Returns at how many points it can be worked out in a few seconds. */
  double affordablePoints() {
    return BUDGET / (density.cost() * (layout.inner() > 0 ? USUAL_SETTLING_PASSES : 1));
  }

  /** Returns the value, the gradient and the curvature at one point. */
  Conditional at(Guess guess) {
    return at(List.of(guess)).get(0);
  }

  List<Conditional> at(List<Guess> guesses) {
    double tolerance = density.rows().isHeld() ? 1e-6 : 1e-4;
    return map(guesses.size(), guesses::get, Detail.CURVATURE, tolerance, (index, point) -> point);
  }

  /** Returns a point with its own {@link Linkage}, if the shafts are crossed. */
  Conditional linked(Conditional point) {
    if (!layout.isCrossed() || !point.isFinite()) {
      return point;
    }
    Linkage linkage = Linkage.measure(density, point, LINKAGE_SEED);
    afterPass.run();
    afterPass.run();
    return point.with(linkage);
  }

  /** Returns the linked point at some outer values, or a point near them if that fails. */
  Conditional anchorAt(double[] outer, Conditional near) {
    Conditional anchor = at(near.movedTo(outer));
    return anchor.isSettled() ? linked(anchor) : near;
  }

  /**
   * Works out many points, and keeps only what is wanted of each. Several threads may call the two
   * functions.
   *
   * @param tolerance the gain in ELBO below which an inner Gaussian is settled
   */
  <T> List<T> map(
      int count,
      IntFunction<Guess> guesses,
      Detail wanted,
      double tolerance,
      BiFunction<Integer, Conditional, T> keep) {
    // Settling takes the inner curvature, and correcting the gradient for it takes the rest.
    Detail detail =
        layout.inner() == 0 ? wanted : wanted == Detail.VALUE ? Detail.SLOPES : Detail.CURVATURE;
    boolean isHeld = density.rows().isHeld();
    long room = Math.max(1, NUMBERS_IN_A_PASS / Totals.size(layout, detail));
    int sharing = isHeld ? Math.min(POINTS_IN_A_THREAD, count / 4 + 1) : count;
    // The coupling of each point is as large as the rows.
    int batch = layout.isCrossed() ? 1 : (int) Math.min(room, sharing);
    IntStream batches = IntStream.range(0, (count + batch - 1) / batch);
    List<List<T>> kept =
        (isHeld && room > 1 ? batches.parallel() : batches)
            .mapToObj(
                index -> {
                  int first = index * batch;
                  List<Settling> points =
                      IntStream.range(first, Math.min(count, first + batch))
                          .mapToObj(point -> new Settling(layout, guesses.apply(point), tolerance))
                          .toList();
                  settle(points, detail, isHeld ? () -> {} : afterPass);
                  return IntStream.range(0, points.size())
                      .mapToObj(point -> keep.apply(first + point, points.get(point).result()))
                      .toList();
                })
            .toList();
    if (isHeld) {
      afterPass.run();
    }
    return kept.stream().flatMap(List::stream).toList();
  }

  private void settle(List<Settling> points, Detail detail, Runnable afterEach) {
    for (List<Settling> left = new ArrayList<>(points);
        !left.isEmpty();
        left.removeIf(Settling::isDone)) {
      List<Totals> totals = density.at(left.stream().map(Settling::spot).toList(), detail);
      for (int point = 0; point < left.size(); point++) {
        try {
          left.get(point).advance(totals.get(point));
        } finally {
          totals.get(point).release();
        }
      }
      afterEach.run();
    }
  }
}
