package sparksvi.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.arrow.Arrow;
import sparksvi.internal.arrow.ArrowFactor;
import sparksvi.internal.arrow.Cholesky;
import sparksvi.internal.arrow.CrossedSystem;
import sparksvi.internal.arrow.CrossedSystem.Solved;
import sparksvi.internal.arrow.Extent;
import sparksvi.internal.arrow.NormalDraws;
import sparksvi.internal.joint.Detail;
import sparksvi.internal.joint.JointDensity;
import sparksvi.internal.joint.Spot;
import sparksvi.internal.joint.Spot.OuterProduct;
import sparksvi.internal.joint.Totals;
import sparksvi.math.RandomStream;

/**
 * What an inner Gaussian loses by keeping crossed shafts apart, measured at one point.
 *
 * <p>Let the shafts' curvature be Q = D + O, where O is between them, and let C be that between the
 * shafts and the head. Conjugate gradients give the true slopes X = Q^-1 C, and for a few draws e
 * of the precision D, the vectors y = Q^-1 O e. The mean of y e' is D^-1 - Q^-1.
 *
 * @param response of the arrow that has D for its shafts, and the true slopes and head's marginal
 * @param tilt how the ELBO's gap, from the Gaussian with the whole covariance, changes nearby
 * @param widening for each row of the shafts, the share of its variance that it lacks
 * @param solutions from which the next such measurement starts
 */
@SuppressWarnings("ArrayRecordComponent")
record Linkage(Response response, Tilt tilt, double[] widening, double[][] solutions) {
  /** The head's marginal precision may be a hundred-thousandth of what is subtracted to get it. */
  private static final double SLOPE_TOLERANCE = 1e-9;

  private static final double DRAW_TOLERANCE = 1e-5;

  /** Their noise is in proportion to the widening, and falls with the number of groups. */
  private static final int FEWEST_DRAWS = 4;

  private static final int MOST_DRAWS = 64;
  private static final int DRAWN_NUMBERS = 200_000;

  /** Past this average widening, the gap is so large that its curvature matters too. */
  private static final double STRONG = 0.1;

  /** The covariance is moved this share of the way to the whole one, to see the gradient change. */
  private static final double NUDGE = 1e-3;

  /** Makes two passes, and some products with the rows' coupling. */
  static Linkage measure(JointDensity density, Conditional point, long seed) {
    Totals totals = density.at(List.of(point.spot()), Detail.CURVATURE).get(0);
    Arrow curvature = totals.curvature();
    int head = curvature.extent().head();
    Arrow blocks = curvature.without(head);
    CrossedSystem shafts = new CrossedSystem(blocks, new ArrowFactor(blocks), totals.couplings());
    Linkage earlier = point.linkage();
    double[][] draws = new double[drawCount(earlier)][];
    Arrays.setAll(draws, k -> shafts.factor().draw(RandomStream.of(seed, k)));
    List<Solved> solved;
    double[][] pulls;
    try {
      pulls = shafts.across(draws);
      solved = solve(shafts, curvature, pulls, earlier);
    } finally {
      totals.release();
    }
    int outer = density.layout().outer();
    Arrow effective = effective(curvature, blocks, solved.subList(0, head));
    Response response = new Response(outer, effective, new ArrowFactor(effective.without(outer)));
    double[][] solutions = solved.stream().map(Solved::x).toArray(double[][]::new);
    double[][] answers = Arrays.copyOfRange(solutions, head, solutions.length);
    List<OuterProduct> missing =
        missingCovariance(response, point, solutions, draws, answers, seed);
    return new Linkage(
        response,
        tilt(density, response, point.spot(), totals, missing),
        widening(shafts.factor(), answers, pulls),
        solutions);
  }

  double averageWidening() {
    return Arrays.stream(widening).average().orElse(0);
  }

  boolean isStrong() {
    return averageWidening() > STRONG;
  }

  Linkage withCurvature(Arrow curvature) {
    return new Linkage(
        response, new Tilt(tilt.origin(), tilt.slope(), curvature), widening, solutions);
  }

  private static int drawCount(@Nullable Linkage earlier) {
    return earlier == null || !earlier.isStrong()
        ? FEWEST_DRAWS
        : Math.max(2 * FEWEST_DRAWS, Math.min(MOST_DRAWS, DRAWN_NUMBERS / earlier.widening.length));
  }

  /** Returns the columns of X, and then the vectors y. */
  private static List<Solved> solve(
      CrossedSystem shafts, Arrow curvature, double[][] pulls, @Nullable Linkage earlier) {
    int head = curvature.extent().head();
    int size = shafts.arrow().extent().size();
    double[][] sides = new double[head + pulls.length][];
    Arrays.setAll(sides, k -> k < head ? new double[size] : pulls[k - head]);
    for (int row = 0; row < size; row++) {
      int start = curvature.extent().start(head + row);
      for (int column = 0; column < head; column++) {
        sides[column][row] = curvature.entries()[start + column];
      }
    }
    double[] tolerances = new double[sides.length];
    Arrays.setAll(tolerances, k -> k < head ? SLOPE_TOLERANCE : DRAW_TOLERANCE);
    double[][] starts = earlier == null ? null : new double[sides.length][];
    for (int k = 0; earlier != null && starts != null && k < sides.length; k++) {
      starts[k] = k < earlier.solutions.length ? earlier.solutions[k] : new double[size];
    }
    return shafts.solve(sides, starts, tolerances);
  }

  /**
   * Has D X in place of C. Its head is H - C' Q^-1 C + X' D X, in which the second term is taken as
   * X' (C + R) for the residuals R, so that its error is of their second order.
   */
  private static Arrow effective(Arrow curvature, Arrow blocks, List<Solved> slopes) {
    Extent extent = curvature.extent().uncrossed();
    double[] entries = curvature.entries().clone();
    int head = extent.head();
    for (int column = 0; column < head; column++) {
      double[] change = blocks.times(slopes.get(column).x());
      for (int row = 0; row < change.length; row++) {
        int index = extent.start(head + row) + column;
        double pulled = change[row];
        change[row] -= entries[index] + slopes.get(column).residual()[row];
        entries[index] = pulled;
      }
      for (int other = 0; other < head; other++) {
        double product = Cholesky.dot(slopes.get(other).x(), change, change.length);
        entries[extent.index(other, column)] += other == column ? product : product / 2;
      }
    }
    return new Arrow(extent, entries);
  }

  /**
   * Returns products whose sum estimates the nudge of the covariance. With w a draw of the
   * effective arrow and z = E w its precision times that, the mean of z w' is the identity. The
   * whole covariance times z is w - y, and the point's own factor gives the other.
   */
  private static List<OuterProduct> missingCovariance(
      Response response,
      Conditional point,
      double[][] slopes,
      double[][] draws,
      double[][] answers,
      long seed) {
    int outer = response.outer();
    Arrow inner = response.curvature().without(outer);
    int head = inner.extent().head();
    List<OuterProduct> products = new ArrayList<>();
    for (int k = 0; k < draws.length; k++) {
      double[] atHead =
          response.factor().head().solveUpper(NormalDraws.of(head, RandomStream.of(seed, k, 0)));
      double[] atShafts = draws[k].clone();
      for (int column = 0; column < head; column++) {
        Cholesky.addScaled(atShafts, -atHead[column], slopes[outer + column], atShafts.length);
      }
      double[] draw = Arrays.copyOf(atHead, inner.extent().size());
      System.arraycopy(atShafts, 0, draw, head, atShafts.length);
      double[] lacking = difference(draw, point.factor().solve(inner.times(draw)));
      double[] left = new double[outer + draw.length];
      double[] right = new double[left.length];
      for (int i = 0; i < draw.length; i++) {
        double answer = i < head ? 0 : answers[k][i - head];
        left[outer + i] = (lacking[i] - answer) * NUDGE / draws.length;
        right[outer + i] = draw[i];
      }
      products.add(new OuterProduct(left, right));
    }
    return products;
  }

  /** The gap's slope is what the whole covariance adds to the gradient, as the mean answers it. */
  private static Tilt tilt(
      JointDensity density, Response response, Spot spot, Totals at, List<OuterProduct> missing) {
    Spot nudged = new Spot(spot.mean(), spot.covariance(), missing);
    Totals there = density.at(List.of(nudged), Detail.SLOPES).get(0);
    there.release();
    double[] change = difference(there.gradient(), at.gradient());
    int outer = response.outer();
    double[] answer = response.factor().solve(Arrays.copyOfRange(change, outer, change.length));
    double[] slope = Response.coupled(response.curvature(), answer);
    Arrays.setAll(slope, i -> (change[i] - slope[i]) / NUDGE);
    return new Tilt(
        Arrays.copyOf(spot.mean(), outer), slope, Arrow.zeros(new Extent(outer, List.of(), false)));
  }

  /**
   * Within a shaft, Q^-1 - D^-1 is D^-1 O Q^-1 O D^-1. That is the mean of y (D^-1 O e)', whose
   * noise is no larger than itself.
   */
  private static double[] widening(ArrowFactor blocks, double[][] answers, double[][] pulls) {
    double[] widening = new double[pulls[0].length];
    for (int k = 0; k < pulls.length; k++) {
      double[] answer = blocks.whiten(answers[k]);
      double[] pull = blocks.whiten(blocks.solve(pulls[k]));
      for (int row = 0; row < widening.length; row++) {
        widening[row] += answer[row] * pull[row] / pulls.length;
      }
    }
    Arrays.setAll(widening, row -> Math.max(0, widening[row]));
    return widening;
  }

  private static double[] difference(double[] a, double[] b) {
    double[] difference = a.clone();
    Cholesky.addScaled(difference, -1, b, a.length);
    return difference;
  }
}
