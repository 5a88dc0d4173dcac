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
import sparksvi.internal.models.poisson.Pooling.FactorPair;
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

  /** A tenth of fewer tokens could forbid no merge, and might be much of a topic. */
  private static final double MIN_TOKENS_TO_HIDE = 100;

  private static final int MIN_SPARES = 12;
  private static final float SEED_TILT = 0.2f;
  private static final int SWEEPS_TO_PART = 10;
  private static final int SWEEPS_AFTER_MERGES = 3;
  private static final int LAST_SWEEPS = 6;
  private static final int MAX_SPLIT_ROUNDS = 6;

  /** Merging ends with a round that merges no more than this part of the live factors. */
  private static final double FEW_MERGES = 0.035;

  /**
   * Where a few factors must share more topics, one bad pairing costs much and a round little. So
   * rounds of splits may fail this many times in a row, divided by the width.
   */
  private static final int PATIENT_FACTORS = 100;

  /** A round of splits fails if it gains under this many nats a hidden token. */
  private static final double TOLERANCE = 0.06;

  /** A factor may take in several others in a round, until they come to this part of its size. */
  private static final double MAX_INTAKE = 0.25;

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

  /** The log probability of the hidden tokens, at the last verdicts. */
  private double score;

  private FactorSearch(Factorization model, int width, StartSetup setup, Pass.Runner runner) {
    this.model = model;
    this.width = width;
    widest = width + Math.max(Math.min(width, MIN_SPARES), width / 8);
    sweeps = new Sweeps(model.forRepeatsIn(setup.data()), widest, SEED_TILT, setup, runner);
    float hidden = setup.data().total() < MIN_TOKENS_TO_HIDE ? 0 : HIDDEN_FRACTION;
    rule = SweepRule.collapsed(new HiddenTokens(hidden, setup.seed()));
  }

  /** Returns so many factors, the largest first. The last of them may be switched off. */
  public static Sweeps run(Factorization model, int width, StartSetup setup, Pass.Runner runner) {
    return new FactorSearch(model, width, setup, runner).search();
  }

  private Sweeps search() {
    sweeps.run(rule, SWEEPS_TO_PART);
    merge();
    int patience = sweeps.live().size() < width - 1 ? 1 : Math.max(1, PATIENT_FACTORS / width);
    double hiddenTokens = HIDDEN_FRACTION * Arrays.stream(sweeps.sizes()).sum();
    for (int round = 0, failures = 0;
        round < MAX_SPLIT_ROUNDS && failures < patience && !sweeps.isSpent();
        round++) {
      double earlier = score;
      split();
      merge();
      failures = score - earlier > TOLERANCE * hiddenTokens ? 0 : failures + 1;
    }
    sweeps.run(SweepRule.collapsed(HiddenTokens.NONE), LAST_SWEEPS);
    sweeps.resize(width);
    return sweeps;
  }

  /** Makes the merges that are worthwhile, and then the best others until few enough are left. */
  private void merge() {
    while (true) {
      int live = sweeps.live().size();
      int excess = live - width;
      int[] into = choose(verdicts(), excess);
      long merges = IntStream.range(0, into.length).filter(k -> into[k] != k).count();
      if (merges > 0) {
        sweeps.merge(into);
      }
      if (merges >= excess && (merges <= FEW_MERGES * live || sweeps.isSpent())) {
        return;
      }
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

  /**
   * Splits a factor for each that is free, chosen at random in proportion to its size to the
   * fourth.
   */
  private void split() {
    double[] sizes = sweeps.sizes();
    double[] waits = new double[sizes.length];
    Arrays.setAll(waits, k -> sweeps.random.nextExponential() / Math.pow(sizes[k], 4));
    List<Integer> live = sweeps.live();
    sweeps.split(
        live.stream()
            .sorted(Comparator.comparingDouble(k -> waits[k]))
            .limit(widest - live.size())
            .toList());
    sweeps.run(rule, SWEEPS_TO_PART);
  }

  /** Judges each live factor with the one most like it, and returns the best merges first. */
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
    Sums<TrialPass.TrialSums> trial =
        sweeps.runner.run(
            new TrialPass(model, sweeps.sizes(), sweeps.rows(), rule.hidden(), pairs),
            sweeps.columnCounts());
    score = trial.elbo();
    TrialPass.TrialSums sums = trial.payload();
    new Pooling(sweeps.width(), pairs)
        .addGains(
            sweeps.columnCounts(),
            model.columns(),
            (float) model.columnShape(),
            sums.pooledGains());
    return IntStream.range(0, pairs.size())
        .mapToObj(
            i ->
                new Verdict(
                    pairs.get(i),
                    sums.pooledGains()[i]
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
          .max(Comparator.comparingDouble(overlap))
          .ifPresent(pairs::add);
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
    double entropy = 2 * Math.log(2) * overlap * Math.sqrt(a * b);
    return sizeTerms(a + b) - sizeTerms(a) - sizeTerms(b) - entropy;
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
}
