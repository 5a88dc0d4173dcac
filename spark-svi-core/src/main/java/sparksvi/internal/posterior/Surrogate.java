package sparksvi.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import sparksvi.internal.arrow.Arrow;
import sparksvi.internal.arrow.ArrowFactor;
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

/**
 * A cheap stand-in for a costly marginal, around its peak. Much data makes a density all but
 * quadratic. So the rows, and the large sets of groups whose spread is sharply known, are replaced
 * by their second-order expansion. The other priors stay, with the skew and the funnels that they
 * make.
 */
final class Surrogate {
  /** The posterior deviation of a logarithm of a scale that is sharply known. */
  private static final double SHARP = 0.1;

  final Marginal marginal;
  final Peak peak;

  /** The outer positions that set the spread of what was expanded. */
  final List<Integer> expandedScales;

  final Marginal whole;

  /** The peak's point of the true density. */
  final Conditional centre;

  private final Runnable afterPass;

  /**
   * What the true density's slope has beyond this one's, on one side of the peak along a
   * coordinate.
   *
   * @param moves from the peak, which grow in size
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Bend(int position, double[] moves, double[] slopes) {}

  Surrogate(Marginal whole, Peak found, List<Coordinate> outer, Runnable afterPass) {
    this.whole = whole;
    this.afterPass = afterPass;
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

  /** The same, with slopes added that run straight from each measured one to the next. */
  Surrogate(Surrogate plain, List<Bend> bends) {
    whole = plain.whole;
    centre = plain.centre;
    peak = plain.peak;
    expandedScales = plain.expandedScales;
    afterPass = plain.afterPass;
    Graph graph = new Graph();
    List<Node> parts = new ArrayList<>();
    for (Bend bend : bends) {
      double lastCurve = 0;
      for (int k = 0; k < bend.moves.length; k++) {
        double from = k == 0 ? 0 : bend.moves[k - 1];
        double curve =
            (bend.slopes[k] - (k == 0 ? 0 : bend.slopes[k - 1])) / (bend.moves[k] - from);
        Node beyond = move(graph, bend.position).plus(-from).times(Math.signum(bend.moves[k]));
        Node square = graph.constant(0).below(beyond).choose(beyond.squared(), graph.constant(0));
        parts.add(square.times((curve - lastCurve) / 2));
        lastCurve = curve;
      }
    }
    marginal =
        new Marginal(
            plain.marginal.density.plus(terms(graph, parts, plain.marginal.layout)), afterPass);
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
          levelling.add(move(graph, column).times(move(graph, row).map(Op.TANH)).times(-missing));
        }
      }
    }
    return terms(graph, levelling, layout);
  }

  private Node move(Graph graph, int position) {
    int global = whole.layout.globals().indexOf(position);
    return graph.leaf(Leaf.of(Leaf.Kind.GLOBAL, 0, global)).plus(-centre.mean()[position]);
  }

  private static List<JointTerm> terms(Graph graph, List<Node> parts, Layout layout) {
    List<Summand> sum =
        parts.isEmpty()
            ? List.of()
            : List.of(new Summand("the expansion", graph.sum(parts), Joint.ONCE));
    return FormulaTerm.compile(new Joint(List.of(), List.of(), List.of(), sum), layout, false);
  }
}
