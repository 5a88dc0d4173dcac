package sparksvi.internal.posterior;

import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.arrow.Cholesky;
import sparksvi.internal.arrow.NormalDraws;
import sparksvi.internal.joint.Layout;
import sparksvi.internal.posterior.GaussianFit.Refined;
import sparksvi.internal.posterior.Importance.Weighted;
import sparksvi.math.RandomStream;

/**
 * The posterior of the outer coordinates around one peak: a Gaussian, and where that does not fit,
 * its draws as importance sampling has weighed them.
 *
 * @param near the peak
 * @param weighted if they were needed and could be afforded
 * @param points equally weighted draws, which may have the inner coordinates too
 */
record Approximation(
    Marginal marginal,
    Conditional near,
    Refined refined,
    @Nullable Weighted weighted,
    List<double[]> points) {
  private static final int DRAWS = 4000;

  /** The most numbers that a fit keeps as draws, unless its head alone has more. */
  private static final long MAX_STORED = 10_000_000;

  /** Summaries of more would take many seconds with all the draws. */
  private static final int MANY_COORDINATES = 20_000;

  /** Importance sampling would change nothing that matters below this misfit. */
  private static final double SLIGHT_MISFIT = 0.05;

  /** Above this, half of the draws are worth so many times the usual work. */
  private static final double GRAVE_MISFIT = 0.2;

  private static final double EXTRA_WORK = 10;

  /** It makes so many draws. */
  static Approximation of(
      Marginal marginal, Peak peak, int draws, long seed, BooleanSupplier mayGoOn) {
    Layout layout = marginal.layout;

    Refined refined =
        new GaussianFit(marginal, peak.point(), RandomStream.key(seed, 0))
            .run(peak.laplace(), canBeWeighed(marginal), mayGoOn);
    double misfit = Math.max(refined.misfit(), refined.innerChange() / 2);
    double usual = marginal.affordablePoints();
    double affordable =
        misfit > GRAVE_MISFIT ? Math.max(usual, Math.min(DRAWS / 2.0, EXTRA_WORK * usual)) : usual;
    Weighted weighted = null;
    if (misfit > SLIGHT_MISFIT && affordable >= Importance.MIN_DRAWS && mayGoOn.getAsBoolean()) {
      int count = (int) Math.min(DRAWS, affordable) / 4 * 4;
      boolean keepsInner = !layout.isCrossed() && (long) layout.size() * DRAWS <= MAX_STORED;
      weighted =
          new Importance(marginal, peak.point(), count, keepsInner, RandomStream.key(seed, 1))
              .run(refined.gaussian());
    }
    List<double[]> points =
        weighted != null && weighted.isReliable()
            ? weighted.resampled(draws, seed)
            : drawsOf(refined.gaussian(), draws, seed);
    return new Approximation(marginal, peak.point(), refined, weighted, points);
  }

  static boolean canBeWeighed(Marginal marginal) {
    return EXTRA_WORK * marginal.affordablePoints() >= Importance.MIN_DRAWS;
  }

  static List<double[]> drawsOf(Gaussian gaussian, int count, long seed) {
    return Arrays.stream(NormalDraws.paired(count, gaussian.size(), RandomStream.of(seed, 2)))
        .map(gaussian::at)
        .toList();
  }

  static int drawCount(Layout layout) {
    boolean isLarge =
        (long) layout.head() * DRAWS > MAX_STORED / 4 || layout.size() > MANY_COORDINATES;
    return isLarge ? Importance.MIN_DRAWS : DRAWS;
  }

  boolean isResampled() {
    return weighted != null && weighted.isReliable();
  }

  /** Moves the outer draws. Any inner ones follow linearly. */
  Approximation movedBy(double[] move) {
    double[] whole = points.get(0).length > move.length ? near.response().to(move) : move;
    List<double[]> moved = points.stream().map(double[]::clone).toList();
    moved.forEach(point -> Cholesky.addScaled(point, 1, whole, whole.length));
    return new Approximation(marginal, near, refined, weighted, moved);
  }

  /** The mean of the outer draws. */
  double[] centre() {
    double[] centre = new double[marginal.layout.outer()];
    points.forEach(point -> Cholesky.addScaled(centre, 1.0 / points.size(), point, centre.length));
    return centre;
  }

  /** Completes the draws, with a pass or two if the inner coordinates are still to be drawn. */
  PosteriorDraws draws(long seed) {
    Layout layout = marginal.layout;
    return points.get(0).length == layout.size()
        ? PosteriorDraws.of(points, layout, seed)
        : PosteriorDraws.around(marginal.anchorAt(centre(), near), layout, points, seed);
  }
}
