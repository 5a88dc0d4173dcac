package sparksvi.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import sparksvi.internal.arrow.Arrow;
import sparksvi.internal.arrow.ArrowFactor;
import sparksvi.internal.arrow.Cholesky;
import sparksvi.internal.arrow.Elimination;
import sparksvi.internal.graph.Graph;
import sparksvi.internal.graph.Leaf;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Op;
import sparksvi.internal.joint.Detail;
import sparksvi.internal.joint.FormulaTerm;
import sparksvi.internal.joint.Joint;
import sparksvi.internal.joint.Joint.Coordinate;
import sparksvi.internal.joint.Joint.Summand;
import sparksvi.internal.joint.JointDensity;
import sparksvi.internal.joint.JointTerm;
import sparksvi.internal.joint.Layout;
import sparksvi.internal.joint.Spot;
import sparksvi.math.RandomStream;

/**
 * A cheap stand-in for a costly marginal, around its peak. Much data makes a density all but
 * quadratic. So the rows, and the large sets of groups whose spread is sharply known, are replaced
 * by their second-order expansion. The other priors stay, with the skew and the funnels that they
 * make.
 */
final class Surrogate {
  /** The posterior deviation of a logarithm of a scale that is sharply known. */
  private static final double SHARP = 0.1;

  /**
   * A scale's skew is about three times that deviation. If that is slight and points are costly,
   * errors as small as this at a few rough points end the check. They are corners of a cube, so
   * that each coordinate is far enough out for its own skew to show.
   */
  private static final double NO_ERROR = 0.06;

  private static final double VERY_SHARP = 0.03;
  private static final double COSTLY = 1000;

  private static final int CORNERS = 4;
  private static final double CORNER_DISTANCE = 1.25;
  private static final int FEWEST_DRAWS = 10;
  private static final int MOST_DRAWS = 24;

  /** An error in the log density whose deviation is this moves no mean by more deviations. */
  private static final double SLIGHT_ERROR = 0.1;

  /** Up to this, it is nearly all a move of the mean, which is measured and made. */
  private static final double MAX_ERROR = 0.3;

  /** A larger bias from small groups is also curved, which only importance weights can follow. */
  private static final double MAX_BIAS = 0.4;

  final Marginal marginal;
  final Peak peak;

  /** The outer positions that set the spread of what was expanded. */
  final List<Integer> expandedScales;

  private final Marginal whole;
  private final Conditional centre;

  /** An approximation that the true density bears out, and what that showed of its own bias. */
  record Confirmed(Approximation approximation, Bias bias) {}

  /** What the true density has at a draw beyond the surrogate's. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Difference(double error, double[] slopes, Bias bias) {}

  Surrogate(Marginal whole, Peak found, List<Coordinate> outer, Runnable afterPass) {
    this.whole = whole;
    centre = found.point();
    Layout layout = whole.layout.firstTiers(keptTiers(whole.density, found, outer));
    expandedScales =
        whole.density.scales(table -> table != Joint.ONCE && !layout.order().contains(table));
    Arrow curvature = Elimination.marginal(centre.response().curvature(), layout.from(0));
    List<JointTerm> measured = addMeasured(found, outer, layout, curvature);
    Arrow precision = curvature.without(layout.outer());
    ArrowFactor factor = new ArrowFactor(precision);
    Spot spot = new Spot(Arrays.copyOf(centre.mean(), layout.size()), factor.covariance());
    double energy = centre.value() - Conditional.entropy(factor, layout.inner());
    JointDensity density =
        whole.density.plus(measured).expandedAt(layout, spot, energy, centre.gradient(), curvature);
    marginal = new Marginal(density, afterPass);
    Conditional point =
        new Conditional(
            spot.mean(),
            precision,
            factor,
            centre.value(),
            centre.gradient(),
            spot,
            density.at(List.of(spot), Detail.CURVATURE).get(0),
            true,
            null);
    peak = new Peak(point, found.curvature(), found.laplace());
  }

  /**
   * Compares the true density with this one at some of an approximation's draws. One whose weights
   * failed gets another chance on the true density, if that can be afforded.
   */
  Optional<Confirmed> confirm(Approximation quick, long seed) {
    if (quick.weighted() != null && !quick.isResampled() && Approximation.canBeWeighed(whole)) {
      return Optional.empty();
    }
    Gaussian gaussian = quick.refined().gaussian();
    double[] deviations = gaussian.deviations();
    if (whole.affordablePoints() < COSTLY
        && expandedScales.stream().allMatch(i -> deviations[i] < VERY_SHARP)) {
      List<Difference> first =
          differences(
              CORNERS, k -> corner(gaussian, RandomStream.of(seed, k)), Detail.VALUE, MAX_ERROR);
      double square = first.stream().mapToDouble(each -> each.error * each.error).sum();
      if (square < CORNERS * NO_ERROR * NO_ERROR) {
        return Optional.of(new Confirmed(quick, bias(first)));
      }
    }
    int count = (int) Math.max(FEWEST_DRAWS, Math.min(MOST_DRAWS, whole.affordablePoints() / 10));
    // Every other draw, since the next may be its opposite.
    List<Difference> all = differences(count, k -> quick.points().get(2 * k), Detail.SLOPES, 1e-2);
    double error = GaussianFit.spread(all, Difference::error);

    if (bias(all).ofGroups() > MAX_BIAS && whole.affordablePoints() >= COSTLY) {
      return Optional.empty();
    }
    List<double[]> moves =
        all.stream().map(each -> gaussian.precision().solve(each.slopes)).toList();
    double[] move = new double[gaussian.size()];
    moves.forEach(each -> Cholesky.addScaled(move, 1.0 / count, each, move.length));

    boolean isKnown =
        IntStream.range(0, move.length)
            .allMatch(
                i ->
                    GaussianFit.spread(moves, each -> each[i]) / Math.sqrt(count)
                        < GaussianFit.TOLERANCE * deviations[i]);
    if (isKnown && error < MAX_ERROR) {
      return Optional.of(new Confirmed(quick.movedBy(move), bias(all)));
    }
    return error < SLIGHT_ERROR ? Optional.of(new Confirmed(quick, bias(all))) : Optional.empty();
  }

  /**
   * A tier goes only with all the later ones, and only if it has more groups than any that stay.
   */
  private static int keptTiers(JointDensity density, Peak peak, List<Coordinate> outer) {
    Layout layout = density.layout();
    double[] deviations = peak.laplace().deviations();
    int kept = layout.tiers().size();
    for (int count = kept - 1; count >= 0; count--) {
      int grouping = layout.tiers().get(count);
      if (density.scales(table -> table == grouping).stream()
          .anyMatch(i -> outer.get(i).isBounded() && !(deviations[i] < SHARP))) {
        break;
      } else if (layout.firstTiers(count).order().stream()
          .allMatch(other -> layout.levels(other) < layout.levels(grouping))) {
        kept = count;
      }
    }
    return kept;
  }

  /**
   * An expansion has no covariance to follow its scales, so its curvature is given what was
   * measured of that. A scale that stays may go far towards zero, and then its part levels off. So
   * this returns a term for that part, which has the tanh of that scale's move.
   */
  private List<JointTerm> addMeasured(
      Peak found, List<Coordinate> outer, Layout layout, Arrow curvature) {
    List<Integer> scales = whole.density.scales();
    Graph graph = new Graph();
    IntFunction<Node> move =
        i ->
            graph
                .leaf(Leaf.of(Leaf.Kind.GLOBAL, 0, layout.globals().indexOf(i)))
                .plus(-centre.mean()[i]);
    List<Node> levelling = new ArrayList<>();
    for (int column : expandedScales) {
      double[] schur = centre.response().schurColumn(column);
      for (int row = 0; row < schur.length; row++) {
        double missing =
            found.curvature()[Math.max(row, column)][Math.min(row, column)] - schur[row];
        boolean isExpanded = expandedScales.contains(row);
        curvature.entries()[curvature.extent().index(row, column)] +=
            isExpanded && row < column ? 0 : missing;
        if (!isExpanded && scales.contains(row) && outer.get(row).isBounded()) {
          levelling.add(move.apply(column).times(move.apply(row).map(Op.TANH)).times(-missing));
        }
      }
    }
    List<Summand> sum =
        levelling.isEmpty()
            ? List.of()
            : List.of(new Summand("the scales", graph.sum(levelling), Joint.ONCE));
    return FormulaTerm.compile(new Joint(List.of(), List.of(), List.of(), sum), layout, false);
  }

  private static Bias bias(List<Difference> draws) {
    return Bias.across(draws.stream().map(Difference::bias).toList());
  }

  private static double[] corner(Gaussian gaussian, RandomStream random) {
    double[] standard = new double[gaussian.size()];
    Arrays.setAll(standard, i -> random.nextBoolean() ? CORNER_DISTANCE : -CORNER_DISTANCE);
    return gaussian.at(standard);
  }

  private List<Difference> differences(
      int count, IntFunction<double[]> points, Detail detail, double tolerance) {
    int outer = whole.layout.outer();
    List<Conditional> own =
        marginal.map(
            count,
            k -> peak.point().movedTo(Arrays.copyOf(points.apply(k), outer)),
            detail,
            1e-3,
            (k, point) -> point);
    boolean isAlike = marginal.layout.size() == whole.layout.size() && !whole.layout.isCrossed();
    return whole.map(
        count,
        k ->
            isAlike ? new Guess(own.get(k).mean(), own.get(k)) : centre.movedTo(own.get(k).outer()),
        detail,
        tolerance,
        (k, point) -> {
          double[] slopes = point.gradient().clone();
          Cholesky.addScaled(slopes, -1, own.get(k).gradient(), outer);
          return new Difference(
              point.value() - own.get(k).value(), slopes, Bias.of(point.totals()));
        });
  }
}
