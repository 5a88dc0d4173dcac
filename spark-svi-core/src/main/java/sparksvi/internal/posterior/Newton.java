package sparksvi.internal.posterior;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.arrow.Arrow;
import sparksvi.internal.arrow.Cholesky;
import sparksvi.internal.arrow.Extent;
import sparksvi.internal.joint.Joint.Coordinate;

/** Climbs a {@link Marginal}. Newton's steps have no size to choose, and do not depend on units. */
final class Newton {
  private static final int MAX_STEPS = 200;
  private static final int MAX_RETREATS = 16;

  /** The most that a step moves a logarithm or a logit, on which a quadratic is a poor guide. */
  private static final double MAX_BOUNDED_MOVE = 2;

  /** The length of a probe, in deviations given all the other outer coordinates. */
  private static final double PROBE = 0.5;

  /** What probes measured holds within so small a move of a scale's logarithm. */
  private static final double MAX_UNPROBED_MOVE = 0.03;

  /** More deviations than this from the peak, the scales' coupling must leave this much room. */
  private static final double FAR = 3;

  private static final double MARGIN = 1.5;

  private final Marginal marginal;
  private final List<Coordinate> outer;
  private final List<Integer> scales;

  Newton(Marginal marginal, List<Coordinate> outer) {
    this.marginal = marginal;
    this.outer = outer;
    scales = marginal.density.scales();
  }

  /**
   * Climbs from a finite point until the next step is shorter than so many deviations, or the last
   * gained less than such a step would, as at a corner.
   */
  Peak climb(Conditional start, double tolerance, Predicate<Peak> mayGoOn) {
    Peak peak = peakAt(start, null);
    for (int step = 0;
        mayGoOn.test(peak) && step < MAX_STEPS && peak.remaining() > tolerance;
        step++) {
      Optional<Conditional> next = search(peak);
      if (next.isEmpty()) {
        break;
      }
      double gain = next.get().value() - peak.point().value();
      peak = peakAt(next.get(), peak);
      if (gain > 0 && gain < tolerance * tolerance / 4) {
        break;
      }
    }
    // A probe across a corner is noisy. If the marginal is truly level, the later checks find that.
    boolean isSpoilt = !scales.isEmpty() && peak.laplace().precision().isDamped();
    return isSpoilt ? Peak.of(peak.point(), triangle(schur(peak.point()))) : peak;
  }

  private Optional<Conditional> search(Peak peak) {
    Conditional from = peak.point();
    double[] step = direction(peak);
    double size = 1;
    for (int retreat = 0; retreat <= MAX_RETREATS; retreat++) {
      double[] moved = from.outer();
      Cholesky.addScaled(moved, size, step, step.length);
      Conditional next = marginal.at(from.movedTo(moved));
      double loss = from.value() - next.value();
      // The inner Gaussians leave a small error in the values, which the gradients see through.
      if (loss < 0 || (loss < 0.1 && pull(peak, next) < pull(peak, from) / 4)) {
        return Optional.of(next);
      }
      size /= 2 + retreat;
    }
    return Optional.empty();
  }

  private static double pull(Peak peak, Conditional point) {
    double[] white = peak.laplace().precision().solveLower(point.gradient());
    return Cholesky.dot(white, white, white.length);
  }

  private double[] direction(Peak peak) {
    double[] gradient = peak.point().gradient();
    double[][] stiffened =
        Arrays.stream(peak.curvature()).map(double[]::clone).toArray(double[][]::new);
    int[] bounded =
        IntStream.range(0, gradient.length).filter(i -> outer.get(i).isBounded()).toArray();
    for (int i : bounded) {
      stiffened[i][i] = Math.abs(stiffened[i][i]) + Math.abs(gradient[i]) / MAX_BOUNDED_MOVE;
    }
    Cholesky factor = bounded.length == 0 ? peak.laplace().precision() : new Cholesky(stiffened);
    boolean isFar = peak.laplace().precision().isDamped() || peak.remaining() > FAR;
    if (!scales.isEmpty()
        && isFar
        && new Cholesky(withScalesCoupled(stiffened, MARGIN)).isDamped()) {
      factor = new Cholesky(withScalesCoupled(stiffened, 0));
    }
    double[] step = factor.solve(gradient);
    double longest = Arrays.stream(bounded).mapToDouble(i -> Math.abs(step[i])).max().orElse(0);
    return Arrays.stream(step)
        .map(move -> move / Math.max(1, longest / MAX_BOUNDED_MOVE))
        .toArray();
  }

  /**
   * Multiplies the curvature between a scale and any other coordinate. It is near zero at the peak,
   * but far from there a scale grows to excuse the others' error, and a step would follow that.
   */
  private double[][] withScalesCoupled(double[][] triangle, double factor) {
    double[][] changed = Arrays.stream(triangle).map(double[]::clone).toArray(double[][]::new);
    for (int scale : scales) {
      for (int other = 0; other < changed.length; other++) {
        int row = Math.max(scale, other);
        int column = Math.min(scale, other);
        changed[row][column] = triangle[row][column] * (other == scale ? 1 : factor);
      }
    }
    return changed;
  }

  /**
   * The Schur complement leaves out that the inner covariance follows its prior's scale, which can
   * be most of that scale's curvature. So that part is measured, as the change of the gradient over
   * a short probe, less the change that the Schur complement predicts.
   */
  private Peak peakAt(Conditional unlinked, @Nullable Peak last) {
    Conditional point = marginal.linked(unlinked);
    double[][] columns = schur(point);
    double[][] curvature = triangle(columns);
    if (scales.isEmpty()) {
      return Peak.of(point, curvature);
    }
    Linkage linkage = point.linkage();
    boolean isStrong = linkage != null && linkage.isStrong();
    if (last != null
        && !isStrong
        && !marginal.density.rows().isHeld()
        && isNear(point, last.point())) {
      double[][] before = schur(last.point());
      for (int row = 0; row < curvature.length; row++) {
        Cholesky.addScaled(curvature[row], 1, last.curvature()[row], row + 1);
        Cholesky.addScaled(curvature[row], -1, before[row], row + 1);
      }
      return Peak.of(point, curvature);
    }
    Arrow ofTilt = Arrow.zeros(new Extent(outer.size(), List.of(), false));
    List<Conditional> probes =
        marginal.at(scales.stream().map(i -> probe(point, i, columns[i][i])).toList());
    for (int k = 0; k < probes.size(); k++) {
      Conditional probe = isStrong ? marginal.linked(probes.get(k)) : probes.get(k);
      int column = scales.get(k);
      double length = probe.mean()[column] - point.mean()[column];
      if (probe.isSettled() && length > 0) {
        double[] there = probe.response().schurColumn(column);
        for (int row = 0; row < there.length; row++) {
          double measured = (point.gradient()[row] - probe.gradient()[row]) / length;
          double missing = measured - (columns[column][row] + there[row]) / 2;
          double weight = row != column && scales.contains(row) ? 0.5 : 1;
          curvature[Math.max(row, column)][Math.min(row, column)] += weight * missing;
          ofTilt.entries()[ofTilt.extent().index(row, column)] +=
              weight * (probes.get(k).gradient()[row] - probe.gradient()[row]) / length;
        }
      }
    }
    return Peak.of(linkage == null ? point : point.with(linkage.withCurvature(ofTilt)), curvature);
  }

  private boolean isNear(Conditional point, Conditional other) {
    return scales.stream()
        .allMatch(
            i ->
                outer.get(i).isBounded()
                    && Math.abs(point.mean()[i] - other.mean()[i]) < MAX_UNPROBED_MOVE);
  }

  private double[][] schur(Conditional point) {
    return IntStream.range(0, outer.size())
        .mapToObj(point.response()::schurColumn)
        .toArray(double[][]::new);
  }

  private static double[][] triangle(double[][] square) {
    double[][] lower = new double[square.length][];
    Arrays.setAll(lower, row -> Arrays.copyOf(square[row], row + 1));
    return lower;
  }

  private Guess probe(Conditional point, int coordinate, double curvature) {
    double[] moved = point.outer();
    double least = outer.get(coordinate).isBounded() || curvature == 0 ? 4 : 0;
    moved[coordinate] += PROBE / Math.sqrt(Math.max(least, Math.abs(curvature)));
    return point.movedTo(moved);
  }
}
