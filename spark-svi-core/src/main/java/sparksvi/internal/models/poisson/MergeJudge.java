package sparksvi.internal.models.poisson;

import static sparksvi.internal.kernel.SpecialFunctions.logGamma;

import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import sparksvi.internal.models.poisson.TrialPass.FactorPair;
import sparksvi.internal.pass.NoPayload;
import sparksvi.internal.pass.Sums;

/**
 * Finds the factors that are most alike, and says what merging them would do to the ELBO and to the
 * hidden tokens. The ELBO alone would merge too much, since a mean-field posterior pays for each
 * count that two factors might share. The hidden tokens alone would be too few to judge small data.
 */
final class MergeJudge {
  private static final int PARTNERS = 2;

  /** Hidden tokens forbid a merge if it loses more than this many standard errors. */
  private static final double SIGNIFICANT = 2;

  /** What a merge would gain, in nats, over the seen tokens and over the hidden ones. */
  record Verdict(FactorPair pair, double elboGain, double hiddenGain, double standardError) {
    boolean isWorthwhile() {
      return elboGain > 0
          ? hiddenGain >= -SIGNIFICANT * standardError
          : hiddenGain > SIGNIFICANT * standardError;
    }
  }

  private final Sweeps sweeps;
  private final Factorization model;
  private final HiddenTokens hidden;

  MergeJudge(Sweeps sweeps, HiddenTokens hidden) {
    this.sweeps = sweeps;
    this.hidden = hidden;
    model = sweeps.model;
  }

  /** Returns the log probability of the hidden tokens. */
  double score() {
    return trial(List.of()).elbo();
  }

  /** Judges each live factor with those most like it, and returns the best merges first. */
  List<Verdict> verdicts() {
    Overlaps inRows =
        sweeps.runner.run(OverlapPass.ofFactors(sweeps.width()), NoPayload.NOTHING).payload();
    Overlaps inColumns = new Overlaps(sweeps.width());
    inColumns.add(sweeps.columnCounts(), model.columns());
    ToDoubleFunction<FactorPair> overlap =
        pair ->
            inRows.overlap(pair.smaller(), pair.larger())
                * inColumns.overlap(pair.smaller(), pair.larger());
    List<FactorPair> pairs = candidates(overlap);
    TrialPass.TrialSums sums = trial(pairs).payload();
    return IntStream.range(0, pairs.size())
        .parallel()
        .mapToObj(
            i ->
                new Verdict(
                    pairs.get(i),
                    sums.rowGains()[i]
                        + otherGains(pairs.get(i), overlap.applyAsDouble(pairs.get(i))),
                    sums.hiddenGains()[i],
                    Math.sqrt(sums.hiddenSquares()[i])))
        .sorted(
            Comparator.comparingDouble(
                verdict -> -verdict.elboGain() - verdict.hiddenGain() / hidden.fraction()))
        .toList();
  }

  /**
   * The change in the sum of logGamma(shape + count) - logGamma(shape) when a pair's counts are
   * pooled in each group. Small counts take the leading term, which is within a few percent.
   */
  static double poolingGain(float[] counts, int groups, int width, FactorPair pair, double shape) {
    double empty = roughLogGamma(shape);
    double gain = 0;
    for (int at = 0; at < groups * width; at += width) {
      double a = counts[at + pair.smaller()];
      double b = counts[at + pair.larger()];
      if (Math.min(a, b) < 0.1 * shape || a + b < shape) {
        gain += a * b * (1 / (shape + a) / (shape + b) + 1 / (shape + 0.6 + 0.5 * (a + b)));
      } else {
        gain +=
            roughLogGamma(shape + a + b)
                - roughLogGamma(shape + a)
                - roughLogGamma(shape + b)
                + empty;
      }
    }
    return gain;
  }

  /** Stirling's series at x + 2, within 4e-4 but for a constant, and several times as fast. */
  private static double roughLogGamma(double x) {
    double shifted = x + 2;
    return (shifted - 0.5) * Math.log(shifted)
        - shifted
        + 1 / (12 * shifted)
        - Math.log(x * (x + 1));
  }

  private List<FactorPair> candidates(ToDoubleFunction<FactorPair> overlap) {
    List<Integer> live = sweeps.live();
    Set<FactorPair> pairs = new LinkedHashSet<>();
    for (int i = 0; i < live.size(); i++) {
      int rank = i;
      IntStream.range(0, live.size())
          .filter(other -> other != rank)
          .mapToObj(
              other ->
                  new FactorPair(live.get(Math.max(rank, other)), live.get(Math.min(rank, other))))
          .sorted(Comparator.comparingDouble(overlap).reversed())
          .limit(PARTNERS)
          .forEach(pairs::add);
    }
    return List.copyOf(pairs);
  }

  /**
   * The rest of the ELBO's change, with the latents and the weights integrated out. The entropy
   * lost in a token's shares p and q is at most 2 log(2) sqrt(p q), and the overlaps estimate its
   * sum.
   */
  private double otherGains(FactorPair pair, double overlap) {
    double[] sizes = sweeps.sizes();
    double a = sizes[pair.smaller()];
    double b = sizes[pair.larger()];
    double inColumns =
        poolingGain(
            sweeps.columnCounts(), model.columns(), sweeps.width(), pair, model.columnShape());
    double entropy = 2 * Math.log(2) * overlap * Math.sqrt(a * b);
    return inColumns + sizeTerms(a + b) - sizeTerms(a) - sizeTerms(b) - entropy;
  }

  /**
   * The terms of the columns' Dirichlet-multinomial and the rows' negative binomial in a factor's
   * size.
   */
  private double sizeTerms(double size) {
    double mean = size / sweeps.rows();
    return logGamma(model.shapeSum(0))
        - logGamma(model.shapeSum(size))
        + size * Math.log(model.shrinkage(mean, 1))
        - sweeps.rows() * model.rowShape() * Math.log1p(mean / model.rowShape());
  }

  private Sums<TrialPass.TrialSums> trial(List<FactorPair> pairs) {
    return sweeps.runner.run(
        new TrialPass(model, sweeps.sizes(), sweeps.rows(), hidden, pairs), sweeps.columnCounts());
  }
}
