package sparksvi.internal.posterior;

import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.joint.Cholesky;
import sparksvi.internal.joint.Layout;
import sparksvi.internal.joint.NormalDraws;
import sparksvi.internal.posterior.GaussianFit.Refined;
import sparksvi.internal.posterior.Importance.Weighted;
import sparksvi.math.RandomStream;

/**
 * The posterior of the outer coordinates around one peak: a Gaussian, and where that does not fit,
 * its draws as importance sampling has weighed them.
 *
 * @param weighted if they were needed and could be afforded
 * @param points equally weighted draws, which may have the inner coordinates too
 */
record Approximation(
    Marginal marginal, Refined refined, @Nullable Weighted weighted, List<double[]> points) {
  private static final int DRAWS = 4000;

  /** The most numbers that a fit keeps as draws, unless its head alone has more. */
  private static final long MAX_STORED = 10_000_000;

  /** Importance sampling would change nothing that matters below this misfit. */
  private static final double SLIGHT_MISFIT = 0.05;

  /** Above this, it is worth ten times the usual work. */
  private static final double GRAVE_MISFIT = 0.2;

  static Approximation of(
      Marginal marginal, Peak peak, Gaussian start, long seed, BooleanSupplier mayGoOn) {
    Layout layout = marginal.layout;
    Refined refined =
        new GaussianFit(marginal, peak.point(), RandomStream.key(seed, 0)).run(start, mayGoOn);
    double misfit = Math.max(refined.misfit(), refined.innerChange() / 2);
    double affordable = marginal.affordablePoints() * (misfit > GRAVE_MISFIT ? 10 : 1);
    Weighted weighted = null;
    if (misfit > SLIGHT_MISFIT && affordable >= Importance.MIN_DRAWS && mayGoOn.getAsBoolean()) {
      int count = (int) Math.min(DRAWS, affordable) / 4 * 4;
      boolean keepsInner = (long) layout.size() * DRAWS <= MAX_STORED;
      weighted =
          new Importance(marginal, peak.point(), count, keepsInner, RandomStream.key(seed, 1))
              .run(refined.gaussian());
    }
    List<double[]> points =
        weighted != null && weighted.isReliable()
            ? weighted.resampled(drawCount(layout), seed)
            : drawsOf(refined.gaussian(), layout, seed);
    return new Approximation(marginal, refined, weighted, points);
  }

  static List<double[]> drawsOf(Gaussian gaussian, Layout layout, long seed) {
    return Arrays.stream(
            NormalDraws.paired(drawCount(layout), gaussian.size(), RandomStream.of(seed, 2)))
        .map(gaussian::at)
        .toList();
  }

  private static int drawCount(Layout layout) {
    return (long) layout.head() * DRAWS <= MAX_STORED / 4 ? DRAWS : Importance.MIN_DRAWS;
  }

  boolean isResampled() {
    return weighted != null && weighted.isReliable();
  }

  /** Moves the outer draws, and so must drop any inner ones. */
  Approximation movedBy(double[] move) {
    List<double[]> moved = points.stream().map(point -> Arrays.copyOf(point, move.length)).toList();
    moved.forEach(point -> Cholesky.addScaled(point, 1, move, move.length));
    return new Approximation(marginal, refined, weighted, moved);
  }

  /** As {@link OpenEnds#find}, unless it would take passes over rows that are on Spark. */
  double[] openEnds(Conditional near) {
    return marginal.density.rows().isHeld()
        ? OpenEnds.find(marginal, near, refined.gaussian())
        : new double[0];
  }

  /** Completes the draws, with a pass or two if the inner coordinates are still to be drawn. */
  PosteriorDraws draws(Conditional near, long seed) {
    Layout layout = marginal.layout;
    if (points.get(0).length == layout.size()) {
      return PosteriorDraws.of(points, seed);
    }
    double[] centre = new double[layout.outer()];
    points.forEach(point -> Cholesky.addScaled(centre, 1.0 / points.size(), point, centre.length));
    Conditional anchor = marginal.at(near.movedTo(centre));
    return PosteriorDraws.around(anchor.isSettled() ? anchor : near, layout, points, seed);
  }
}
