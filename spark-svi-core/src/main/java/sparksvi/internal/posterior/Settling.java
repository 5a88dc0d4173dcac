package sparksvi.internal.posterior;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.arrow.Arrow;
import sparksvi.internal.arrow.ArrowFactor;
import sparksvi.internal.arrow.Cholesky;
import sparksvi.internal.arrow.CrossedSystem;
import sparksvi.internal.arrow.CrossedSystem.Solved;
import sparksvi.internal.joint.Layout;
import sparksvi.internal.joint.Spot;
import sparksvi.internal.joint.Totals;

/**
 * Steps one Gaussian of the inner coordinates by natural gradients, a pass at a time.
 *
 * <p>A step of size s moves the precision that share of the way to the mean curvature, and then the
 * mean by s P^-1 g (Khan and Lin, "Conjugate-Computation Variational Inference"). With s = 1 it is
 * exact for a Gaussian. A step that lowers the ELBO is taken back and halved.
 */
final class Settling {
  private static final int MAX_PASSES = 60;
  private static final double MIN_SHARE = 1e-9;

  /** A first guess whose ELBO overflows is narrowed by this much, a few times. */
  private static final double NARROWING = 100;

  private static final int MAX_NARROWINGS = 3;

  /**
   * Corners leave noise in the gain. So it also ends once so many passes have added next to
   * nothing, and is then settled if the gain for each coordinate is small.
   */
  private static final int STALLED_PASSES = 4;

  private static final double MIN_PROGRESS = 0.02;
  private static final double MAX_NOISY_GAIN = 0.05;

  /** Conjugate gradients leave a share of a step's gain within this range. */
  private static final double LEAST_LEFT = 1e-5;

  private static final double MOST_LEFT = 1e-2;

  private final int outer;
  private final int inner;
  private final double tolerance;
  private final @Nullable Linkage linkage;

  private double[] mean;
  private Arrow precision;
  private ArrowFactor factor;
  private Spot spot;
  private boolean lacksPrecision;

  private @Nullable Accepted best;
  private @Nullable Conditional result;
  private double share = 1;
  private int passes;
  private int passesAtProgress;

  /**
   * @param step of the mean, at the full size
   * @param gain what a full step would add to the ELBO, were the log joint quadratic
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Accepted(Conditional state, Arrow curvature, double[] step, double gain) {}

  /** It ends once a step would gain less than the tolerance. */
  Settling(Layout layout, Guess guess, double tolerance) {
    outer = layout.outer();
    inner = layout.inner();
    this.tolerance = tolerance;
    Conditional given = guess.like();
    lacksPrecision = given == null && inner > 0;
    linkage = given == null ? null : given.linkage();
    mean = guess.mean();
    precision = given == null ? Arrow.diagonal(layout.from(outer), 1) : given.precision();
    factor = given == null ? new ArrowFactor(precision) : given.factor();
    spot = new Spot(mean, lacksPrecision ? Arrow.zeros(precision.extent()) : factor.covariance());
  }

  /** Where the next pass must be. */
  Spot spot() {
    return spot;
  }

  boolean isDone() {
    return result != null;
  }

  Conditional result() {
    Conditional found = Objects.requireNonNull(result);
    return linkage == null ? found : found.with(linkage);
  }

  void advance(Totals totals) {
    passes++;
    Accepted last = best;
    if (!totals.isFinite()) {
      if (last != null) {
        retreat(last, 8);
      } else if (inner > 0 && !lacksPrecision && passes <= MAX_NARROWINGS) {
        Arrow narrower = Arrow.zeros(precision.extent()).toward(precision, NARROWING);
        moveTo(mean, narrower, new ArrowFactor(narrower));
      } else {
        result = state(Double.NEGATIVE_INFINITY, totals);
      }
      return;
    }
    Arrow curvature = totals.curvature().without(totals.curvature().extent().size() - inner);
    ArrowFactor target = new ArrowFactor(curvature);
    if (lacksPrecision) {
      lacksPrecision = false;
      Arrow first = target.isDamped() ? positiveDiagonal(curvature) : curvature;
      moveTo(mean, first, new ArrowFactor(first));
      return;
    }

    double elbo = totals.value() + Conditional.entropy(factor, inner);
    Solved solved = solve(curvature, target, totals);
    double[] step = solved.x();
    double logRatio = target.logDeterminant() - factor.logDeterminant();
    double twice = curvature.traceWith(spot.covariance()) - inner - logRatio;
    double gain =
        solved.isDefinite()
            ? (Cholesky.dot(slopes(totals), step, inner) + twice) / 2
            : Double.POSITIVE_INFINITY;
    if (last != null && !improves(elbo, gain, last)) {
      retreat(last, last.state.value() - elbo > 100 * last.gain ? 8 : 2);
    } else if (gain <= tolerance) {
      double[] gradient = Arrays.copyOf(totals.gradient(), outer);
      double[] pull = Response.coupled(totals.curvature(), step);
      Cholesky.addScaled(gradient, -1, pull, pull.length);
      result =
          new Conditional(
              moved(mean, 1, step),
              curvature,
              target,
              elbo + gain,
              gradient,
              spot,
              totals,
              true,
              null);
    } else {
      if (last == null || elbo > last.state.value() + MIN_PROGRESS || gain < last.gain * 0.7) {
        passesAtProgress = passes;
      }
      best = new Accepted(state(elbo, totals), curvature, step, gain);
      share = Math.min(1, 1.5 * share);
      step(best, share == 1 ? target : null);
    }
  }

  private Solved solve(Arrow curvature, ArrowFactor factor, Totals totals) {
    double[] slopes = slopes(totals);
    double[] rough = factor.solve(slopes);
    if (factor.isDamped() || !curvature.extent().isCrossed()) {
      return new Solved(rough, new double[0], !factor.isDamped());
    }
    double left = MOST_LEFT * Math.min(tolerance, 1e-2) / Cholesky.dot(slopes, rough, inner);
    return new CrossedSystem(curvature, factor, totals.couplings())
        .solve(
            new double[][] {slopes},
            null,
            new double[] {Math.max(LEAST_LEFT, Math.min(MOST_LEFT, left))})
        .get(0);
  }

  /** Cubature puts the fixed point a little off the ELBO's peak, so nearing it counts too. */
  private static boolean improves(double elbo, double gain, Accepted last) {
    double loss = last.state.value() - elbo;
    return loss <= 0 || (gain < last.gain / 2 && loss < 1);
  }

  private void retreat(Accepted last, double divisor) {
    share /= divisor;
    step(last, null);
  }

  private void step(Accepted from, @Nullable ArrowFactor ofCurvature) {
    if (passes >= passesAtProgress + STALLED_PASSES && from.gain < MAX_NOISY_GAIN * inner) {
      result = from.state.settled();
      return;
    }
    for (ArrowFactor known = ofCurvature; passes < MAX_PASSES && share >= MIN_SHARE; known = null) {
      Arrow mixed =
          share == 1 ? from.curvature : from.state.precision().toward(from.curvature, share);
      ArrowFactor factored = known == null ? new ArrowFactor(mixed) : known;
      if (!factored.isDamped()) {
        // The factor of crossed shafts would overshoot, as each shaft made up for the same error.
        boolean isKnown = Double.isFinite(from.gain) && (share == 1 || mixed.extent().isCrossed());
        double[] step = isKnown ? from.step : factored.solve(slopes(from.state.totals()));
        moveTo(moved(from.state.mean(), share, step), mixed, factored);
        return;
      }
      share /= 2;
    }
    result = from.state;
  }

  private void moveTo(double[] nextMean, Arrow nextPrecision, ArrowFactor nextFactor) {
    mean = nextMean;
    precision = nextPrecision;
    factor = nextFactor;
    spot = new Spot(mean, factor.covariance());
  }

  private Conditional state(double value, Totals totals) {
    double[] gradient = Arrays.copyOf(totals.gradient(), outer);
    return new Conditional(mean, precision, factor, value, gradient, spot, totals, false, null);
  }

  private double[] slopes(Totals totals) {
    return Arrays.copyOfRange(totals.gradient(), outer, outer + inner);
  }

  private double[] moved(double[] from, double size, double[] step) {
    double[] moved = from.clone();
    for (int i = 0; i < inner; i++) {
      moved[outer + i] += size * step[i];
    }
    return moved;
  }

  private static Arrow positiveDiagonal(Arrow matrix) {
    Arrow diagonal = Arrow.zeros(matrix.extent());
    for (int row = 0; row < matrix.extent().size(); row++) {
      double entry = Math.abs(matrix.get(row, row));
      diagonal.entries()[matrix.extent().index(row, row)] = entry > 0 ? entry : 1;
    }
    return diagonal;
  }
}
