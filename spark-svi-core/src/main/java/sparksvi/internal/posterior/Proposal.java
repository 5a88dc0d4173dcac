package sparksvi.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import sparksvi.internal.arrow.Cholesky;
import sparksvi.internal.arrow.NormalDraws;
import sparksvi.internal.kernel.SpecialFunctions;
import sparksvi.math.RandomStream;

/**
 * What importance sampling draws from, in a Gaussian's standard coordinates. Half of the draws are
 * the Gaussian's own. The others are of Student's t, so that a skewed posterior's long tail is
 * reached, and one that never ends is found out.
 *
 * <p>The logarithm of a scale that may be near zero has such a tail on its own, with the other
 * coordinates as they were. The t would scatter those too. So half of its draws give way to the
 * Gaussian's, moved far along such a scale.
 */
final class Proposal {
  private static final int DEGREES = 3;

  /**
   * The deviation of a logarithm from which on its tail is looked into, and how many times as far.
   */
  private static final double LOOSE = 0.15;

  private static final double REACH = 8;

  private final int size;
  private final int count;

  /** Each loose scale's move, and the pairs of draws that it gets. */
  private final List<double[]> moves = new ArrayList<>();

  private final int pairsOfEach;

  /** The count must be a multiple of 4. */
  Proposal(Gaussian gaussian, List<Integer> scales, int count) {
    this.count = count;
    size = gaussian.size();
    double[] deviations = gaussian.deviations();
    for (int scale : scales) {
      if (deviations[scale] > LOOSE) {
        double[] move = new double[size];
        move[scale] = REACH * deviations[scale];
        moves.add(gaussian.precision().transposeTimes(move));
      }
    }
    pairsOfEach = moves.isEmpty() ? 0 : count / 8 / moves.size();
  }

  /** Each is followed by its opposite. */
  double[][] draws(RandomStream random) {
    double[][] draws = NormalDraws.paired(count, size, random);
    for (int pair = 0; pair < count / 4; pair++) {
      double[] draw = draws[count / 2 + 2 * pair];
      if (pair < pairsOfEach * moves.size()) {
        Cholesky.addScaled(draw, random.nextGaussian(), moves.get(pair % moves.size()), size);
      } else {
        double[] normals = NormalDraws.of(DEGREES, random);
        double stretch = Math.sqrt(DEGREES / Cholesky.dot(normals, normals, DEGREES));
        Arrays.setAll(draw, i -> draw[i] * stretch);
      }
      draws[count / 2 + 2 * pair + 1] = Arrays.stream(draw).map(z -> -z).toArray();
    }
    return draws;
  }

  /** Of the mixture, over the standard normal's density at 0. */
  double logDensity(double[] z) {
    double square = Cholesky.dot(z, z, size);
    double half = (DEGREES + size) / 2.0;
    double share = 2.0 * pairsOfEach / count;
    double[] logs = new double[2 + moves.size()];
    logs[0] = Math.log(0.5) - square / 2;
    logs[1] =
        Math.log(0.5 - share * moves.size())
            + SpecialFunctions.logGamma(half)
            - SpecialFunctions.logGamma(DEGREES / 2.0)
            - size / 2.0 * Math.log(DEGREES / 2.0)
            - half * Math.log1p(square / DEGREES);
    for (int k = 0; k < moves.size(); k++) {
      double along = Cholesky.dot(moves.get(k), z, size);
      double variance = 1 + Cholesky.dot(moves.get(k), moves.get(k), size);
      logs[2 + k] = Math.log(share) - (square - along * along / variance + Math.log(variance)) / 2;
    }
    double top = Arrays.stream(logs).max().orElseThrow();
    return top + Math.log(Arrays.stream(logs).map(log -> Math.exp(log - top)).sum());
  }
}
