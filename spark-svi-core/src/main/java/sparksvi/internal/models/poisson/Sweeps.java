package sparksvi.internal.models.poisson;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.kernel.Parallel;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.StartSetup;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.NoPayload;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Sums;
import sparksvi.math.RandomStream;

/**
 * The driver's half of the sweeps: it holds the columns' counts, while the blocks hold the rows'.
 */
public final class Sweeps {

  /**
   * A factor with under this part of an even share is switched off, before its floats underflow.
   */
  private static final double NEGLIGIBLE = 1e-3;

  /** Sweeps visit whole minibatches until they have this many entries, and one for each weight. */
  public static final double ENOUGH_ENTRIES = 1.2e6;

  private final Factorization model;
  final Pass.Runner runner;
  final RandomStream random;
  private final StartSetup setup;
  private final int batches;

  private LatentState columns;
  private float[] sizes;

  /** As in {@link SweptWeights}. */
  private float[] rescale = Site.UNWANTED;

  private long rows;
  private int done;

  /** Starts so many factors from {@link Seeds} with this tilt. */
  Sweeps(Factorization model, int width, float tilt, StartSetup setup, Pass.Runner runner) {
    this.model = model;
    this.setup = setup;
    this.runner = runner;
    random = RandomStream.of(setup.seed());
    batches = sampleBatches(setup, (double) model.columns() * width);
    Sums<Seeds> seeds = Seeds.draw(model.columns(), width, random.nextLong(), runner);
    rows = seeds.rows();
    float[] counts = seeds.payload().counts(width, tilt, model.columnShape(), random.nextLong());
    columns = Counts.atRest(counts);
    sizes = Factors.sums(counts, model.columns(), width);
  }

  /** How many minibatches hold enough entries for sweeps, and so many at least. */
  public static int sampleBatches(StartSetup setup, double entries) {
    double enough =
        Math.rint(setup.batches() * Math.max(ENOUGH_ENTRIES, entries) / setup.data().entries());
    return (int) Math.max(1, Math.min(setup.batches(), enough));
  }

  public int width() {
    return sizes.length;
  }

  /** The rows that sweeps visit. */
  public long rows() {
    return rows;
  }

  /** Those rows' expected counts, by column and factor. */
  public float[] columnCounts() {
    return Counts.of(columns);
  }

  /** Their expected total in each factor, or zero if it is switched off. */
  public double[] sizes() {
    double[] all = IntStream.range(0, width()).mapToDouble(k -> sizes[k]).toArray();
    double floor = NEGLIGIBLE * Arrays.stream(all).average().orElseThrow();
    return Arrays.stream(all).map(size -> size > floor ? size : 0).toArray();
  }

  /** The factors that are not switched off, the largest first. */
  List<Integer> live() {
    double[] all = sizes();
    return IntStream.range(0, width())
        .filter(k -> all[k] > 0)
        .boxed()
        .sorted(Comparator.comparingDouble(k -> -all[k]))
        .toList();
  }

  /** Whether a short fit has had all the sweeps that it should. */
  boolean isSpent() {
    return done >= setup.maxSweeps();
  }

  /** Runs so many sweeps, or as many as are left, and at least one. */
  void run(SweepRule rule, int count) {
    int last = done + count;
    do {
      sweep(rule, false);
    } while (done < last && !isSpent());
  }

  /** Returns the log likelihood, if it {@code measures} that as {@link RowSweeper#pass} does. */
  double sweep(SweepRule rule, boolean measures) {
    Sums<RowSweeper.SweepSums> sums =
        runner.run(RowSweeper.pass(model, ++done, rule, batches, measures), weights(rule));
    float[] counts = sums.payload().columnCounts();
    LatentState earlier = columns;
    columns = Counts.state(counts, new float[counts.length]);
    SweepRule leading = done == 1 ? rule.withoutMomentum() : rule;
    inParallel((worker, chunk, from, to) -> worker.lead(earlier, columns, leading, from, to));
    sizes = Factors.sums(counts, model.columns(), width());
    rows = sums.rows();
    rescale = sums.payload().expectedSizes();
    for (int k = 0; k < rescale.length; k++) {
      rescale[k] = (sizes[k] + 1) / (rescale[k] + 1);
    }
    return sums.elbo();
  }

  /** Adds each factor to the one that {@code into} names, and leaves only those that are live. */
  void merge(int[] into) {
    List<Integer> kept = live().stream().filter(k -> into[k] == k).toList();
    regroup(
        kept.size(), live().stream().map(k -> new Transfer(k, kept.indexOf(into[k]), 1)).toList());
  }

  /**
   * Gives half of each of these factors to a new one. Each column is divided at random, so that
   * sweeps can pull the halves apart.
   */
  void split(List<Integer> factors) {
    List<Integer> live = live();
    List<Transfer> transfers = new ArrayList<>();
    live.forEach(
        k -> transfers.add(new Transfer(k, live.indexOf(k), factors.contains(k) ? 0.5f : 1)));
    factors.forEach(k -> transfers.add(new Transfer(k, transfers.size(), 0.5f)));
    regroup(transfers.size(), transfers);
    int[] halved = factors.stream().mapToInt(live::indexOf).toArray();
    float[] counts = columnCounts();
    for (int at = 0; at < model.columns() * width(); at += width()) {
      for (int i = 0; i < factors.size(); i++) {
        float tilt = (float) (2 * random.nextDouble() - 1);
        counts[at + halved[i]] *= 1 + tilt;
        counts[at + live.size() + i] *= 1 - tilt;
      }
    }
    sizes = Factors.sums(counts, model.columns(), width());
  }

  /** Leaves so many factors, with the live ones first and in order of size. They must all fit. */
  void resize(int width) {
    List<Integer> live = live();
    regroup(
        width,
        IntStream.range(0, live.size()).mapToObj(k -> new Transfer(live.get(k), k, 1)).toList());
  }

  private void regroup(int width, List<Transfer> transfers) {
    Reshuffle reshuffle = new Reshuffle(width(), width, transfers);
    runner.run(
        new Pass.ChangePass<>("merging and splitting factors", nothing -> reshuffle::apply),
        NoPayload.NOTHING);
    rescale = Site.UNWANTED;
    columns = reshuffle.apply(columns, model.columns());
    sizes = Factors.sums(columnCounts(), model.columns(), width);
  }

  private SweptWeights weights(SweepRule rule) {
    float[] working = working(rule);
    // Rates are normalized by the means that momentum gives, or it would move a factor's size
    // twice.
    boolean areMeans = rule.sharing() != SweepRule.Sharing.GEOMETRIC_MEANS;
    float[] sums =
        Factors.sums(areMeans ? working : working(rule.withMeans()), model.columns(), width());
    double[] totals = sizes();
    float[] scale = new float[width()];
    for (int k = 0; k < scale.length; k++) {
      scale[k] = (float) (model.shrinkage(totals[k] / rows, rule.dataWeight()) / sums[k]);
    }
    return new SweptWeights(working, scale, rescale);
  }

  private float[] working(SweepRule rule) {
    float[] working = Tiles.allocate(model.columns() * width());
    inParallel((worker, chunk, from, to) -> worker.toWorking(columns, rule, working, from, to));
    return working;
  }

  private void inParallel(Parallel.ChunkWork<Counts> work) {
    Parallel.forEachChunk(
        model.columns() * width(),
        Runtime.getRuntime().availableProcessors(),
        thread -> new Counts(model.columnShape()),
        work);
  }

  /** A part of one old factor's counts, which goes to a new factor. */
  private record Transfer(int from, int to, float fraction) implements Serializable {}

  /** Makes {@code width} new factors from the old ones' counts, in the columns or in the rows. */
  private record Reshuffle(int oldWidth, int width, List<Transfer> transfers)
      implements Serializable {
    /** A new factor has the leads of its first source. */
    LatentState apply(LatentState state, int groups) {
      float[] counts = Counts.of(state);
      float[] leads = Counts.leads(state);
      float[] newCounts = Tiles.allocate(groups * width);
      float[] newLeads = Tiles.allocate(groups * width);
      Arrays.fill(newLeads, 1);
      Transfer[] all = transfers.toArray(Transfer[]::new);
      for (int group = 0; group < groups; group++) {
        for (int i = all.length - 1; i >= 0; i--) {
          int from = group * oldWidth + all[i].from;
          int to = group * width + all[i].to;
          newCounts[to] += all[i].fraction * counts[from];
          newLeads[to] = leads[from];
        }
      }
      return Counts.state(newCounts, newLeads, state.memory);
    }

    Block apply(Block block) {
      if (!block.isStarted()) {
        return block;
      }
      return block.with(new LatentState[] {apply(block.locals[0], block.rows.size())}, 0);
    }
  }
}
