package sparksvi.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.arrow.Arrow;
import sparksvi.internal.joint.Joint;
import sparksvi.internal.joint.Joint.Coordinate;
import sparksvi.internal.joint.JointDensity;
import sparksvi.internal.joint.Layout;
import sparksvi.internal.joint.Spot;
import sparksvi.internal.posterior.Importance.Weighted;
import sparksvi.internal.posterior.SurrogateCheck.Confirmed;
import sparksvi.math.RandomStream;

/**
 * One fit of a log joint. It works on the {@link Marginal} of the outer coordinates.
 *
 * <ol>
 *   <li>{@link PeakSearch} finds the modes on a sample of the rows.
 *   <li>{@link Newton} takes the best of them to the modes of all the rows.
 *   <li>An {@link Approximation} is made around the best. If passes are costly, it is first made on
 *       a {@link Surrogate}, and kept if the true density agrees at some of its draws.
 * </ol>
 */
public final class Inference {
  /** The Gaussian's own steps go on from there. */
  private static final double CLIMB_TOLERANCE = 0.3;

  /** A sample's lesser modes are followed up if their log density is this near the best one's. */
  private static final double MAX_RIVAL_GAP = 10;

  private static final int MAX_RIVALS = 2;
  private static final double MIN_RIVAL_MASS = 0.01;

  /** If so many points are affordable, the true density is sampled in under a second. */
  private static final double TINY_DATA_POINTS = 20_000;

  /** A climb on a sample is worth making if the whole costs so many times as much. */
  private static final double MIN_SAVING = 8;

  /** Groups' draws are made anew if the logarithm of their scale has left the peak by this much. */
  private static final double MAX_SCALE_DRIFT = 0.02;

  private final JointDensity density;
  private final Layout layout;
  private final List<Coordinate> head;
  private final Doubts doubts;
  private final int maxPasses;
  private final long seed;
  private final InferenceMonitor monitor;
  private final Marginal marginal;
  private int passes;
  private double elbo = Double.NaN;

  /** What a fit finds. */
  public record Posterior(PosteriorDraws draws, Diagnosis diagnosis) {}

  /** Of the joint, it uses only the coordinates. */
  public Inference(
      Joint joint, JointDensity density, int maxPasses, long seed, InferenceMonitor monitor) {
    this.density = density;
    this.maxPasses = maxPasses;
    this.seed = seed;
    this.monitor = monitor;
    layout = density.layout();
    head = layout.headOf(joint);
    Stream<Coordinate> inner =
        Stream.concat(
            head.stream().skip(layout.outer()), joint.groups().stream().flatMap(List::stream));
    doubts = new Doubts(outer(), inner.map(Coordinate::name).distinct().toList());
    marginal = new Marginal(density, this::countPass);
  }

  /**
   * @param sample the density of a few thousand rows in this JVM, which may be all of them
   * @param resumed the last mean that a monitor heard, if an earlier fit was cut short
   */
  public Posterior run(JointDensity sample, double @Nullable [] resumed) {
    List<Peak> found = new PeakSearch(sample, head, RandomStream.key(seed, 0)).run(this::report);
    List<Peak> peaks = new ArrayList<>();
    for (Peak peak : found) {
      boolean isRival =
          peak.isSound() && peak.point().value() > found.get(0).point().value() - MAX_RIVAL_GAP;
      if (peaks.isEmpty() || (isRival && peaks.size() <= MAX_RIVALS)) {
        Guess guess =
            peaks.isEmpty() && resumed != null
                ? new Guess(resumed, null)
                : widened(peak, sample.layout());
        peaks.add(climb(guess, peaks.isEmpty()));
      }
    }
    peaks.sort(
        Comparator.comparingDouble(
            peak -> -(peak.isSound() ? peak.logMass() : peak.point().value())));
    Peak best = peaks.get(0);
    peaks.stream()
        .skip(1)
        .filter(rival -> rival.logMass() > best.logMass() + Math.log(MIN_RIVAL_MASS))
        .filter(rival -> PeakSearch.areSeparate(marginal, best, rival))
        .findFirst()
        .ifPresent(rival -> doubts.addRival(best, rival));
    return around(best);
  }

  /** The same for a density that is known to have one mode, which needs no search. */
  public Posterior runFromOneStart(JointDensity sample, double @Nullable [] resumed) {
    Guess guess = new Guess(resumed == null ? new double[layout.size()] : resumed, null);
    if (resumed == null
        && (!density.rows().isHeld() || density.cost() > MIN_SAVING * sample.cost())) {
      guess = widened(new PeakSearch(sample, head, seed).first(), sample.layout());
    }
    return around(climb(guess, true));
  }

  private Posterior around(Peak best) {
    elbo = best.logMass();
    return doubts.admit(best, hasPassesLeft()) ? approximate(best) : rough(best);
  }

  /** Laplace's approximation, for a posterior that is in doubt already. */
  private Posterior rough(Peak best) {
    Gaussian rough = new Gaussian(best.point().outer(), best.laplace().precision());
    List<double[]> points = Approximation.drawsOf(rough, Approximation.drawCount(layout), seed);
    return new Posterior(
        PosteriorDraws.around(best.point(), layout, points, seed),
        new Diagnosis(doubts.all(), passes, Double.NaN, 0, Double.NaN));
  }

  /** Groups that the sample lacks have no start of their own, so all start from their average. */
  private Guess widened(Peak peak, Layout sampled) {
    double[] mean = peak.point().mean();
    if (sampled.size() == layout.size()) {
      return new Guess(mean, peak.point().with(null));
    }
    double[] whole = Arrays.copyOf(Arrays.copyOf(mean, layout.head()), layout.size());
    for (int grouping : layout.tiers()) {
      int width = layout.width(grouping);
      int from = sampled.position(grouping, 0, 0);
      int to = layout.position(grouping, 0, 0);
      double[] averages = new double[width];
      for (int k = 0; k < width * sampled.levels(grouping); k++) {
        averages[k % width] += mean[from + k] / sampled.levels(grouping);
      }
      for (int k = 0; k < width * layout.levels(grouping); k++) {
        whole[to + k] = averages[k % width];
      }
    }
    return new Guess(whole, null);
  }

  private Peak climb(Guess guess, boolean isMain) {
    Conditional start = marginal.at(guess);
    // A sample can leave a rare column's coefficient anywhere, so the origin may be better.
    if (!start.isSettled() || (isMain && !density.rows().isHeld() && isWild(start))) {
      Conditional origin = marginal.at(new Guess(new double[layout.size()], null));
      start = origin.value() > start.value() ? origin : start;
    }
    if (!start.isFinite()) {
      Spot spot = new Spot(guess.mean(), Arrow.zeros(layout.from(layout.outer())));
      throw new BadInputException(
          ("The fit cannot go on, since %s is not finite for some rows at values that suit the rest."
                  + " Look for extreme values, and for data that the variables' ranges rule out.")
              .formatted(density.faultAt(spot).orElse("the log joint")));
    }
    return new Newton(marginal, outer())
        .climb(
            start,
            CLIMB_TOLERANCE,
            peak -> {
              elbo = peak.logMass();
              if (isMain) {
                monitor.onStep(peak.point().mean());
              }
              report();
              return hasPassesLeft();
            });
  }

  /** Whether a step along one coordinate alone would gain more than a nat for each row. */
  private boolean isWild(Conditional point) {
    return IntStream.range(0, layout.outer())
        .anyMatch(
            i ->
                Math.pow(point.gradient()[i], 2)
                    > density.rows().size() * Math.abs(point.totals().curvature().get(i, i)));
  }

  private Posterior approximate(Peak peak) {
    long key = RandomStream.key(seed, 1);
    long drawsKey = RandomStream.key(seed, 2);
    int count = Approximation.drawCount(layout);
    if (marginal.affordablePoints() < TINY_DATA_POINTS) {
      Surrogate surrogate = new Surrogate(marginal, peak, outer(), this::report);
      if (doubts.addOpenEnds(OpenEnds.find(surrogate.marginal, surrogate.peak))) {
        return rough(peak);
      }
      Optional<Confirmed> confirmed = new SurrogateCheck(surrogate, count, key).run();
      if (confirmed.isPresent()) {
        Bias bias = confirmed.get().bias();
        Approximation quick =
            Shortfall.madeUp(confirmed.get().approximation(), marginal, peak.point(), bias);
        double[] centre = quick.centre();
        boolean hasDrifted =
            surrogate.marginal.layout.size() < layout.size()
                && surrogate.expandedScales.stream()
                    .anyMatch(i -> Math.abs(centre[i] - peak.point().mean()[i]) > MAX_SCALE_DRIFT);
        Conditional anchor = hasDrifted ? marginal.anchorAt(centre, peak.point()) : peak.point();
        return finish(quick, quick.draws(drawsKey).extendedTo(layout, anchor), bias);
      }
    }
    if (doubts.addOpenEnds(OpenEnds.find(marginal, peak))) {
      return rough(peak);
    }
    Approximation direct = Approximation.of(marginal, peak, count, key, this::hasPassesLeft);
    Bias bias = direct.refined().bias();
    // Importance weights make up for the shortfall themselves.
    Approximation whole =
        direct.isResampled() ? direct : Shortfall.madeUp(direct, marginal, peak.point(), bias);
    return finish(whole, whole.draws(drawsKey), bias);
  }

  private Posterior finish(Approximation approximation, PosteriorDraws draws, Bias bias) {
    Weighted weighted = approximation.weighted();
    if (!approximation.isResampled()) {
      doubts.judge(approximation.refined(), weighted, hasPassesLeft());
    }
    doubts.judgeBias(bias, density.scales());

    double paretoK = weighted == null ? Double.NaN : weighted.paretoK();
    return new Posterior(
        draws,
        weighted != null && weighted.isReliable()
            ? new Diagnosis(
                doubts.all(), passes, paretoK, weighted.effectiveDraws(), weighted.logEvidence())
            : new Diagnosis(
                doubts.all(), passes, paretoK, draws.count(), approximation.refined().elbo()));
  }

  private List<Coordinate> outer() {
    return head.subList(0, layout.outer());
  }

  private boolean hasPassesLeft() {
    return passes < maxPasses;
  }

  private void countPass() {
    passes++;
    report();
  }

  private void report() {
    monitor.onProgress(passes, elbo);
  }
}
