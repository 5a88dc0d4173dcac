package sparksvi.internal.models.poisson;

import static sparksvi.internal.kernel.SpecialFunctions.logGamma;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import sparksvi.internal.model.StartSetup;
import sparksvi.internal.models.poisson.TrialPass.FactorPair;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Sums;

/**
 * Finds factors by collapsed sweeps, merges and splits, while a tenth of the tokens are hidden to
 * judge them by.
 *
 * <p>It starts with more factors than were asked for, so that few topics have to share one. Merging
 * then frees the factors that the data does not need, and any that are still too many. Splits put
 * the freed ones to work again, and the next merges undo those that were no good.
 *
 * <p>A merge is judged by what it would do to the ELBO and to the hidden tokens. The ELBO alone
 * would merge too much, since a mean-field posterior pays for each count that two factors might
 * share. The hidden tokens alone would be too few to judge small data.
 */
public final class FactorSearch {
  private static final float HIDDEN_FRACTION = 0.1f;
  private static final int MIN_SPARES = 12;
  private static final int SWEEPS_PER_SCORE = 10;
  private static final int SWEEPS_AFTER_MERGES = 3;
  private static final int SWEEPS_AFTER_SPLITS = 12;
  private static final int LAST_SWEEPS = 5;
  private static final int MAX_MERGE_ROUNDS = 12;
  private static final int MAX_SPLIT_ROUNDS = 4;

  /**
   * Where a few factors must share more topics, one bad pairing costs much and a round little. So
   * rounds of splits may fail this many times in a row, divided by the width.
   */
  private static final int PATIENT_FACTORS = 100;

  private static final int MAX_PATIENCE = 3;

  /** A gain under this part of all that was gained so far counts as none. */
  private static final double TOLERANCE = 0.005;

  /** A factor may take in several others in a round, until they come to this part of its size. */
  private static final double MAX_INTAKE = 0.25;

  private static final int PARTNERS = 2;

  /** Hidden tokens forbid a merge if it loses more than this many standard errors. */
  private static final double SIGNIFICANT = 2;

  /** What a merge would gain, in nats, over the seen tokens and over the hidden ones. */
  private record Verdict(
      FactorPair pair, double elboGain, double hiddenGain, double standardError) {
    boolean isWorthwhile() {
      return elboGain > 0
          ? hiddenGain >= -SIGNIFICANT * standardError
          : hiddenGain > SIGNIFICANT * standardError;
    }
  }

  private final Factorization model;
  private final Sweeps sweeps;
  private final SweepRule rule;
  private final int width;
  private final int widest;
  private double firstScore;
  private double score;

  private FactorSearch(Factorization model, int width, StartSetup setup, Pass.Runner runner) {
    this.model = model;
    this.width = width;
    widest = width + Math.max(Math.min(width, MIN_SPARES), width / 8);
    sweeps = new Sweeps(model, widest, setup, runner);
    rule = SweepRule.collapsed(new HiddenTokens(HIDDEN_FRACTION, setup.seed()));
  }

  /** Returns so many factors, the largest first. The last of them may be switched off. */
  public static Sweeps run(Factorization model, int width, StartSetup setup, Pass.Runner runner) {
    return new FactorSearch(model, width, setup, runner).search();
  }

  private Sweeps search() {
    sweeps.run(rule, 1);
    firstScore = hiddenScore();
    score = firstScore;
    // The factors may not have parted by the first score.
    sweeps.run(rule, SWEEPS_PER_SCORE);
    do {
      sweeps.run(rule, SWEEPS_PER_SCORE);
    } while (!sweeps.isSpent() && hasImproved());
    merge();
    hasImproved();
    int patience =
        sweeps.live().size() < width
            ? 1
            : Math.max(1, Math.min(MAX_PATIENCE, PATIENT_FACTORS / width));
    int failures = 0;
    for (int round = 0;
        round < patience * MAX_SPLIT_ROUNDS && failures < patience && !sweeps.isSpent();
        round++) {
      split();
      merge();
      failures = hasImproved() ? 0 : failures + 1;
    }
    sweeps.resize(width);
    sweeps.run(SweepRule.collapsed(HiddenTokens.NONE), LAST_SWEEPS);
    return sweeps;
  }

  private boolean hasImproved() {
    double earlier = score;
    score = hiddenScore();
    return score - earlier > TOLERANCE * Math.abs(score - firstScore);
  }

  /** Makes the merges that are worthwhile, and then the best others until few enough are left. */
  private void merge() {
    for (int round = 0; ; round++) {
      boolean mayChoose = round < MAX_MERGE_ROUNDS && !sweeps.isSpent();
      int excess = sweeps.live().size() - width;
      if (!mayChoose && excess <= 0) {
        return;
      }
      int[] into = choose(verdicts(), excess);
      if (IntStream.range(0, into.length).allMatch(k -> into[k] == k)) {
        return;
      }
      sweeps.merge(into);
      sweeps.run(rule, SWEEPS_AFTER_MERGES);
    }
  }

  /**
   * Returns the factor that each should join. A verdict holds only while both are much as they
   * were.
   */
  private int[] choose(List<Verdict> verdicts, int excess) {
    double[] sizes = sweeps.sizes();
    int[] into = IntStream.range(0, sizes.length).toArray();
    double[] intake = new double[sizes.length];
    int merges = 0;
    for (Verdict verdict : verdicts) {
      int from = verdict.pair().smaller();
      int to = verdict.pair().larger();
      boolean holds =
          into[from] == from
              && into[to] == to
              && intake[from] == 0
              && intake[to] <= MAX_INTAKE * sizes[to];
      if (holds && (verdict.isWorthwhile() || merges < excess)) {
        into[from] = to;
        intake[to] += sizes[from];
        merges++;
      }
    }
    return into;
  }

  /** Splits a factor for each that is free, chosen at random in proportion to its squared size. */
  private void split() {
    double[] sizes = sweeps.sizes();
    double[] waits = new double[sizes.length];
    Arrays.setAll(waits, k -> sweeps.random.nextExponential() / (sizes[k] * sizes[k]));
    List<Integer> live = sweeps.live();
    sweeps.split(
        live.stream()
            .sorted(Comparator.comparingDouble(k -> waits[k]))
            .limit(widest - live.size())
            .toList());
    sweeps.run(rule, SWEEPS_AFTER_SPLITS);
  }

  /** Returns the log probability of the hidden tokens. */
  private double hiddenScore() {
    return trial(List.of()).elbo();
  }

  /** Judges each live factor with those most like it, and returns the best merges first. */
  private List<Verdict> verdicts() {
    int[] eachAlone = IntStream.range(0, sweeps.width()).toArray();
    Overlaps inRows = Overlaps.inRows(sweeps.runner, eachAlone, sweeps.width()).payload();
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
                verdict -> -verdict.elboGain() - verdict.hiddenGain() / HIDDEN_FRACTION))
        .toList();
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
        TrialPass.poolingGain(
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
        new TrialPass(model, sweeps.sizes(), sweeps.rows(), rule.hidden(), pairs),
        sweeps.columnCounts());
  }
}
