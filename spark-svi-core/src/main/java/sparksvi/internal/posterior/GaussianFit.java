package sparksvi.internal.posterior;

import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.ToDoubleFunction;
import sparksvi.internal.arrow.Cholesky;
import sparksvi.internal.arrow.NormalDraws;
import sparksvi.internal.joint.Detail;
import sparksvi.math.RandomStream;

/**
 * Fits a Gaussian to a {@link Marginal} by natural gradients, from reparameterized draws.
 *
 * <p>A draw is m + L^-T z, for the precision L L'. Its gradient g leaves the residual r = L^-1 g +
 * z, which is zero if the marginal is that Gaussian. The natural gradient moves the mean by E r
 * and, by Stein's identity, the precision by -E r z', both in units of z. So a few pairs of
 * opposite draws do for a large data set, and the size of r tells how well a Gaussian fits.
 */
final class GaussianFit {
  /** It has converged when a full step and its standard error are below this, in deviations. */
  static final double TOLERANCE = 0.1;

  /** At this misfit, the 5% quantile of a gamma's logarithm is about 0.3 deviations off. */
  static final double MAX_MISFIT = 0.5;

  private static final int FIRST_PAIRS = 8;

  /** However costly they are. With these, a misfit that raises no doubt is within the tolerance. */
  private static final int ASSURED_PAIRS = 128;

  private static final int MAX_PAIRS = 512;
  private static final int MAX_STEPS = 30;
  private static final int MAX_FAILING_STEPS = 5;

  /** One draw that meets a steep wall would otherwise throw the Gaussian far away. */
  private static final double MAX_RESIDUAL = 10;

  private final Marginal marginal;
  private final Conditional anchor;
  private final long seed;

  /**
   * A Gaussian, and what the last draws showed of it.
   *
   * @param unsettled by coordinate, how far more work might move the mean or deviation
   * @param misfits by coordinate, the root mean square of the residual, in deviations
   * @param innerChange the deviation of an inner coordinate's log precision between the draws
   * @param bias in deviations
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Refined(
      Gaussian gaussian,
      double[] unsettled,
      double[] misfits,
      double innerChange,
      Bias bias,
      double elbo) {
    double remaining() {
      return largest(unsettled);
    }

    double misfit() {
      return largest(misfits);
    }
  }

  @SuppressWarnings("ArrayRecordComponent")
  private record Tried(
      double[] normal, double[] residual, double logWeight, double logPrecision, Bias bias) {}

  /** The inner Gaussians start from the anchor's. */
  GaussianFit(Marginal marginal, Conditional anchor, long seed) {
    this.marginal = marginal;
    this.anchor = anchor;
    this.seed = seed;
  }

  /**
   * Unless importance weights can follow, it soon gives up on a Gaussian that will fail its check.
   */
  Refined run(Gaussian start, boolean canBeWeighed, BooleanSupplier mayGoOn) {
    double mostPairs =
        Math.min(MAX_PAIRS, Math.max(ASSURED_PAIRS, marginal.affordablePoints() / 20));
    Gaussian gaussian = start;
    for (int step = 0, pairs = FIRST_PAIRS; ; step++) {
      List<Tried> draws = draw(gaussian, pairs);
      double[] deviations = gaussian.deviations();
      double[] errors = standardErrors(gaussian, deviations, draws);
      Refined refined = stepped(gaussian, deviations, draws, errors, step == 0 ? 1 : 0.6);
      boolean isFailing = !canBeWeighed && refined.misfit() > MAX_MISFIT;
      boolean hasSteps = step < (isFailing ? MAX_FAILING_STEPS : MAX_STEPS);
      if (!mayGoOn.getAsBoolean() || refined.remaining() < TOLERANCE || !hasSteps) {
        return refined;
      }
      gaussian = refined.gaussian;
      boolean isNoisy = largest(errors) > refined.remaining() / 4;
      pairs *= isNoisy && !isFailing && 4 * pairs <= mostPairs ? 4 : 1;
    }
  }

  /** Every step has the same standard draws, so that the steps converge. */
  private List<Tried> draw(Gaussian gaussian, int pairs) {
    double[][] normals = NormalDraws.paired(2 * pairs, gaussian.size(), RandomStream.of(seed));
    List<Tried> all =
        marginal.map(
            normals.length,
            k -> anchor.movedTo(gaussian.at(normals[k])),
            Detail.SLOPES,
            1e-3,
            (k, point) -> {
              double[] z = normals[k];
              double[] residual = gaussian.precision().solveLower(point.gradient());
              Cholesky.addScaled(residual, 1, z, z.length);
              double excess =
                  largest(Arrays.stream(residual).map(Math::abs).toArray()) / MAX_RESIDUAL;
              Arrays.setAll(residual, i -> residual[i] / Math.max(1, excess));
              double logWeight =
                  point.value() + Cholesky.dot(z, z, z.length) / 2 + gaussian.logVolume();
              double logPrecision =
                  point.factor().logDeterminant() / Math.max(1, marginal.layout.inner());
              return new Tried(z, residual, logWeight, logPrecision, Bias.of(point.totals()));
            });
    return all.stream()
        .map(draw -> Double.isFinite(draw.logWeight) ? draw : pushedBack(draw, gaussian))
        .toList();
  }

  /** A draw where the density vanishes is pushed towards the anchor, where it does not. */
  private Tried pushedBack(Tried draw, Gaussian gaussian) {

    double[] away = gaussian.at(draw.normal);
    Cholesky.addScaled(away, -1, anchor.mean(), away.length);
    double[] white = gaussian.precision().transposeTimes(away);
    double length = Math.sqrt(Cholesky.dot(white, white, white.length));
    double[] inward = Arrays.stream(white).map(z -> -MAX_RESIDUAL * z / length).toArray();
    return new Tried(draw.normal, inward, draw.logWeight, 0, new Bias(0, 0));
  }

  private Refined stepped(
      Gaussian from, double[] deviations, List<Tried> draws, double[] errors, double largestShare) {
    int size = from.size();
    double[] pull = new double[size];
    double[] misfits = new double[size];
    for (Tried draw : draws) {
      Cholesky.addScaled(pull, 1.0 / draws.size(), draw.residual, size);
      double[] own = from.precision().solveUpper(draw.residual);
      Arrays.setAll(
          misfits, i -> Math.hypot(misfits[i], own[i] / deviations[i] / Math.sqrt(draws.size())));
    }
    double[][] change = precisionChange(draws, size);
    // The precision may at most halve.
    double share = largestShare;
    while (new Cholesky(identityPlus(change, 2 * share)).isDamped() && share > 1e-12) {
      share /= 2;
    }
    Cholesky white = new Cholesky(identityPlus(change, share));
    double[] move = white.solve(pull);
    double[] mean = from.mean().clone();
    Cholesky.addScaled(mean, share, from.precision().solveUpper(move), size);
    Gaussian next = new Gaussian(mean, from.precision().times(white));

    double[] nextDeviations = next.deviations();
    double[] unsettled = new double[size];
    for (int i = 0; i < size; i++) {
      double shift = Math.abs(mean[i] - from.mean()[i]) / deviations[i];
      double stretch = Math.abs(Math.log(nextDeviations[i] / deviations[i]));
      unsettled[i] = Math.max(Math.max(shift, stretch) / share, errors[i]);
    }
    double elbo = draws.stream().mapToDouble(Tried::logWeight).average().orElseThrow();
    return new Refined(
        next,
        unsettled,
        misfits,
        spread(draws, Tried::logPrecision),
        Bias.across(draws.stream().map(Tried::bias).toList()),
        elbo);
  }

  /** Each entry is shrunk by its own noise, since there may be far more of them than draws. */
  private static double[][] precisionChange(List<Tried> draws, int size) {
    int pairs = draws.size() / 2;
    double[][] sums = Cholesky.triangle(size);
    double[][] squares = Cholesky.triangle(size);
    for (int pair = 0; pair < pairs; pair++) {
      double[] z = draws.get(2 * pair).normal;
      double[] odd = draws.get(2 * pair).residual.clone();
      Cholesky.addScaled(odd, -1, draws.get(2 * pair + 1).residual, size);
      for (int i = 0; i < size; i++) {
        for (int j = 0; j <= i; j++) {
          double entry = -(odd[i] * z[j] + odd[j] * z[i]) / 4;
          sums[i][j] += entry / pairs;
          squares[i][j] += entry * entry / pairs;
        }
      }
    }
    double caution = 2 * Math.log(size);
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        double square = sums[i][j] * sums[i][j];
        double noise = caution * (squares[i][j] - square) / (pairs - 1);
        sums[i][j] *= square > noise ? 1 - noise / square : 0;
      }
    }
    return sums;
  }

  /** Of the mean's step, in deviations. */
  private static double[] standardErrors(
      Gaussian gaussian, double[] deviations, List<Tried> draws) {
    int pairs = draws.size() / 2;
    double[][] moves = new double[pairs][];
    for (int pair = 0; pair < pairs; pair++) {
      double[] even = draws.get(2 * pair).residual.clone();
      Cholesky.addScaled(even, 1, draws.get(2 * pair + 1).residual, even.length);
      moves[pair] = gaussian.precision().solveUpper(even);
    }
    double[] errors = new double[deviations.length];
    Arrays.setAll(
        errors,
        i -> spread(List.of(moves), move -> move[i] / 2) / deviations[i] / Math.sqrt(pairs));
    return errors;
  }

  private static double[][] identityPlus(double[][] triangle, double share) {
    double[][] sum = Cholesky.triangle(triangle.length);
    for (int row = 0; row < sum.length; row++) {
      sum[row][row] = 1;
      Cholesky.addScaled(sum[row], share, triangle[row], row + 1);
    }
    return sum;
  }

  /** Returns a sample's standard deviation. */
  static <T> double spread(List<T> items, ToDoubleFunction<T> value) {
    double mean = items.stream().mapToDouble(value).average().orElseThrow();
    double squares = items.stream().mapToDouble(value).map(x -> (x - mean) * (x - mean)).sum();
    return Math.sqrt(squares / (items.size() - 1));
  }

  private static double largest(double[] values) {
    return Arrays.stream(values).max().orElse(0);
  }
}
