package sparksvi.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import sparksvi.internal.arrow.Cholesky;
import sparksvi.internal.joint.Detail;
import sparksvi.math.RandomStream;

/**
 * Checks a Gaussian, and corrects it, by importance sampling of a {@link Marginal} (Yao, Vehtari,
 * Simpson and Gelman, "Yes, but Did It Work?").
 */
final class Importance {
  static final int MIN_DRAWS = 1000;

  private static final int MAX_ROUNDS = 3;
  private static final double MAX_PARETO_K = 0.7;

  /** It leaves a mean with a standard error of 0.05 deviations. */
  private static final double MIN_EFFECTIVE_DRAWS = 400;

  /** The tail of weights that are all below this many times their mean has no say. */
  private static final double HARMLESS_WEIGHT = 4;

  private final Marginal marginal;
  private final Conditional anchor;
  private final int count;
  private final boolean keepsInner;
  private final long seed;

  /**
   * @param points of the outer coordinates, and if those are kept, a draw of the inner ones
   * @param weights which sum to 1
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Weighted(List<double[]> points, double[] weights, double paretoK, double logEvidence) {
    double effectiveDraws() {
      return 1 / Cholesky.dot(weights, weights, weights.length);
    }

    boolean isReliable() {
      double largest = Arrays.stream(weights).max().orElseThrow() * weights.length;
      return effectiveDraws() >= MIN_EFFECTIVE_DRAWS
          && (paretoK <= MAX_PARETO_K || largest < HARMLESS_WEIGHT);
    }

    /** Resamples at evenly spaced quantiles, and shuffles, so that any first few are a sample. */
    List<double[]> resampled(int size, long seed) {
      List<double[]> chosen = new ArrayList<>();
      double reached = 0;
      for (int index = 0; index < weights.length; index++) {
        reached += weights[index];
        while (chosen.size() + 0.5 < reached * size) {
          chosen.add(points.get(index));
        }
      }
      Collections.shuffle(chosen, new Random(seed));
      return chosen;
    }
  }

  @SuppressWarnings("ArrayRecordComponent")
  private record Proposed(double[] point, double logWeight) {}

  /** The count must be a multiple of 4. */
  Importance(Marginal marginal, Conditional anchor, int count, boolean keepsInner, long seed) {
    this.marginal = marginal;
    this.anchor = anchor;
    this.count = count;
    this.keepsInner = keepsInner;
    this.seed = seed;
  }

  /** A round whose weights are uneven is followed by one from their own mean and covariance. */
  Weighted run(Gaussian start) {
    Gaussian proposal = start;
    for (int round = 1; ; round++) {
      Weighted weighted = sample(proposal, RandomStream.key(seed, round));
      boolean isEven = weighted.isReliable() && weighted.effectiveDraws() > count / 4.0;
      if (isEven || round == MAX_ROUNDS || !(weighted.effectiveDraws() > proposal.size())) {
        return weighted;
      }
      proposal = matched(weighted, proposal);
    }
  }

  private Weighted sample(Gaussian proposal, long key) {
    Proposal mixture = new Proposal(proposal, marginal.density.scales(), count);
    double[][] standard = mixture.draws(RandomStream.of(key));
    double logVolume = proposal.logVolume();
    // The priors' part of a shortfall says nothing without the rows'.
    boolean hasAllTerms = !marginal.density.isExpanded();
    List<Proposed> draws =
        marginal.map(
            count,
            k -> anchor.movedTo(proposal.at(standard[k])),
            Detail.VALUE,
            1e-2,
            (k, point) -> {
              double log =
                  point.value()
                      + (hasAllTerms ? point.totals().shortfall() : 0)
                      + logVolume
                      - mixture.logDensity(standard[k]);
              return new Proposed(
                  keepsInner ? withInner(point, RandomStream.of(key, k)) : point.outer(),
                  point.isFinite() && Double.isFinite(log) ? log : Double.NEGATIVE_INFINITY);
            });
    double top = draws.stream().mapToDouble(Proposed::logWeight).max().orElseThrow();
    double[] weights = draws.stream().mapToDouble(draw -> Math.exp(draw.logWeight - top)).toArray();
    double paretoK = ParetoTail.smooth(weights);
    double total = Arrays.stream(weights).sum();
    return new Weighted(
        draws.stream().map(Proposed::point).toList(),
        Arrays.stream(weights).map(weight -> weight / total).toArray(),
        paretoK,
        top + Math.log(total / count));
  }

  private static double[] withInner(Conditional point, RandomStream random) {
    double[] whole = point.mean().clone();
    double[] noise = point.factor().draw(random);
    for (int i = 0; i < noise.length; i++) {
      whole[whole.length - noise.length + i] += noise[i];
    }
    return whole;
  }

  /** The earlier covariance counts for as many draws as it has rows. */
  private static Gaussian matched(Weighted weighted, Gaussian earlier) {
    int size = earlier.size();
    double[] mean = new double[size];
    for (int k = 0; k < weighted.weights.length; k++) {
      Cholesky.addScaled(mean, weighted.weights[k], weighted.points.get(k), size);
    }
    double kept = size / (size + weighted.effectiveDraws());
    double[][] covariance = earlier.precision().inverse();
    Arrays.stream(covariance).forEach(row -> Arrays.setAll(row, column -> kept * row[column]));
    for (int k = 0; k < weighted.weights.length; k++) {
      double[] move = Arrays.copyOf(weighted.points.get(k), size);
      Cholesky.addScaled(move, -1, mean, size);
      Cholesky.addSquare(covariance, (1 - kept) * weighted.weights[k], move, size);
    }
    return new Gaussian(mean, new Cholesky(new Cholesky(covariance).inverse()));
  }
}
