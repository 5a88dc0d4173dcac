package sparksvi.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.joint.Joint.Coordinate;
import sparksvi.internal.posterior.Doubt.Cause;
import sparksvi.internal.posterior.GaussianFit.Refined;
import sparksvi.internal.posterior.Importance.Weighted;

/** The rules by which a fit is doubted, and the doubts so far. */
final class Doubts {
  /** A variance so many times that given the other coordinates is no more than rounding error. */
  private static final double MAX_INFLATION = 1e12;

  /** A climb that ends with a longer step to go, in deviations, has met a corner or a wall. */
  private static final double MAX_LEVEL_STEP = 0.5;

  /** In more dimensions, importance weights are uneven however good each marginal is. */
  private static final int MAX_SURELY_CHECKED = 20;

  private static final double MAX_BIAS = 0.3;

  private final List<Coordinate> outer;
  private final List<String> inner;
  private final List<Doubt> found = new ArrayList<>();

  /** The inner variables are given by name. */
  Doubts(List<Coordinate> outer, List<String> inner) {
    this.outer = outer;
    this.inner = inner;
  }

  List<Doubt> all() {
    return List.copyOf(found);
  }

  /** Returns whether a Gaussian can be fitted where the climb ended. */
  boolean admit(Peak peak, boolean hasPassesLeft) {
    double[] deviations = peak.laplace().deviations();
    double[] inflations = new double[deviations.length];
    double[] moves = new double[deviations.length];
    for (int i = 0; i < moves.length; i++) {
      double own = peak.point().totals().curvature().get(i, i);
      inflations[i] = own == 0 ? MAX_INFLATION : Math.abs(own) * deviations[i] * deviations[i];
      moves[i] = Math.abs(peak.laplace().mean()[i] - peak.point().mean()[i]) / deviations[i];
    }
    double worst = Arrays.stream(inflations).max().orElse(0);
    boolean isLevel = peak.remaining() < MAX_LEVEL_STEP;
    if (!peak.point().isSettled()) {
      found.add(new Doubt(Cause.UNSETTLED, inner));
    } else if (!hasPassesLeft) {
      add(Cause.OUT_OF_PASSES, moves, GaussianFit.TOLERANCE);
    } else if (isLevel && (peak.laplace().precision().isDamped() || worst >= MAX_INFLATION)) {
      add(Cause.UNIDENTIFIED, inflations, worst * 1e-6);
    } else {
      return true;
    }
    return false;
  }

  /** Returns whether any coordinate is marked. */
  boolean addOpenEnds(double[] marks) {
    boolean hasAny = Arrays.stream(marks).anyMatch(mark -> mark > 0);
    if (hasAny) {
      add(Cause.UNIDENTIFIED, marks, 0);
    }
    return hasAny;
  }

  void addRival(Peak best, Peak rival) {
    double[] gaps = best.laplace().deviations();
    Arrays.setAll(
        gaps, i -> Math.abs(best.laplace().mean()[i] - rival.laplace().mean()[i]) / gaps[i]);
    if (!inner.isEmpty() && Arrays.stream(gaps).allMatch(gap -> gap <= 1)) {
      found.add(new Doubt(Cause.SEVERAL_MODES, inner));
    } else {
      add(Cause.SEVERAL_MODES, gaps, 2);
    }
  }

  /** Judges a Gaussian that stands for the posterior, with the importance weights that failed. */
  void judge(Refined refined, @Nullable Weighted failed, boolean hasPassesLeft) {
    double limit = GaussianFit.MAX_MISFIT / (failed == null ? 1 : 2);
    if (!hasPassesLeft && refined.remaining() >= GaussianFit.TOLERANCE) {
      add(Cause.OUT_OF_PASSES, refined.unsettled(), GaussianFit.TOLERANCE);
    } else if (!(refined.misfit() <= limit)
        || (failed != null && outer.size() <= MAX_SURELY_CHECKED)) {
      add(Cause.NOT_GAUSSIAN, refined.misfits(), limit);
    } else if (refined.remaining() >= GaussianFit.TOLERANCE) {
      add(Cause.UNSETTLED, refined.unsettled(), GaussianFit.TOLERANCE);
    }
  }

  /** The scales are the outer positions that set the inner coordinates' spread. */
  void judgeBias(Bias bias, List<Integer> scales) {
    if (bias.unknown() > MAX_BIAS) {
      double[] marks = new double[outer.size()];
      Arrays.setAll(marks, i -> scales.isEmpty() || scales.contains(i) ? 1 : 0);
      add(Cause.SMALL_GROUPS, marks, 0);
    }
  }

  /** Names the coordinates whose score is over a limit, worst first, or else the worst one. */
  private void add(Cause cause, double[] scores, double limit) {
    List<Integer> order =
        IntStream.range(0, scores.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -scores[i]))
            .toList();
    List<String> names =
        order.stream()
            .filter(i -> i.equals(order.get(0)) || !(scores[i] <= limit))
            .map(i -> outer.get(i).name())
            .distinct()
            .toList();
    found.add(new Doubt(cause, names.isEmpty() ? inner : names));
  }
}
