package sparksvi.internal.models.def;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.PositiveFamily;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.Start;
import sparksvi.internal.model.StartSetup;
import sparksvi.internal.models.poisson.Annealing;
import sparksvi.internal.models.poisson.CountingRounds;
import sparksvi.internal.models.poisson.Counts;
import sparksvi.internal.models.poisson.FactorSearch;
import sparksvi.internal.models.poisson.Factorization;
import sparksvi.internal.models.poisson.Sweeps;
import sparksvi.internal.pass.ColumnSumsPass;
import sparksvi.internal.pass.NoPayload;
import sparksvi.internal.pass.Pass;

/**
 * Finds the topics as a Poisson factorization, and then the tree above them.
 *
 * <p>On streamed rows the search sees only the commonest columns of a sample, so its cost grows
 * with neither the rows nor the rare columns. {@link CountingRounds} then bring in all of both.
 *
 * @param anneals whether the counts are too large for collapsed sweeps
 */
record DefStart(DefModel model, boolean anneals) implements Start {
  /** Collapsed sweeps smooth by themselves, and do best under less than the usual shape. */
  private static final double COLUMN_SHAPE = 0.06;

  /** One token is too small a part of a shape this large to be worth leaving out. */
  private static final double LARGE_SHAPE = 20;

  /** The search leaves out no more than this part of the tokens. */
  private static final double MAX_LEFT_OUT = 0.2;

  /**
   * A larger sample tells more topics apart. Searching this part of the entries costs about as much
   * as counting them all.
   */
  private static final double SAMPLED_PART = 1.0 / 64;

  private static final double MAX_SAMPLE_ENTRIES = 3e6;

  /**
   * What the search sees.
   *
   * @param columns in ascending order
   * @param part the part of all the tokens that those columns have
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Searched(int batches, int[] columns, double part) {}

  static DefStart of(DefModel model, DataShape data) {
    double typicalShape =
        data.total() / model.widths().get(0) / Math.max(data.rows(), data.columns());
    return new DefStart(model, model.dense() && typicalShape > LARGE_SHAPE);
  }

  @Override
  public boolean settles() {
    return !anneals;
  }

  @Override
  public Found find(StartSetup setup, StartRows rows) {
    Searched sample =
        setup.streams()
            ? commonestColumns(setup, rows)
            : new Searched(setup.batches(), IntStream.range(0, model.columns()).toArray(), 1);
    int[] columns = sample.columns();
    int width = model.widths().get(0);
    long allRows = setup.data().rows();
    return rows.withSample(
        sample.batches(),
        columns,
        runner -> {
          StartSetup searched = setup.ofSample(sample.batches(), columns.length);
          Factorization bottom = bottom(columns.length);
          Sweeps topics =
              anneals
                  ? Annealing.run(bottom, width, searched, runner)
                  : FactorSearch.run(bottom, width, searched, runner);
          FactorTree tree = FactorTree.grow(topics, model.widths(), 1 / sample.part(), runner);
          float[] counts = new float[model.columns() * width];
          for (int j = 0; j < columns.length; j++) {
            System.arraycopy(topics.columnCounts(), j * width, counts, columns[j] * width, width);
          }
          // Streamed rows are about to be counted, so their weights stay as wide as the sample's.
          double scale = setup.streams() ? 1 : (double) allRows / topics.rows();
          return new StartingPosterior(model, bottom.columnShape(), tree, allRows)
              .from(counts, scale);
        });
  }

  @Override
  public void spread(LatentState[] globals, StartSetup setup, StartRows rows) {
    DefModel live = model.withoutIdleFactors();
    if (setup.streams()) {
      globals[0] = countAllRows(live, globals, setup, rows);
    } else {
      rows.over(0, setup.batches()).run(handOver(live, model.widths().get(0)), globals);
    }
  }

  private Searched commonestColumns(StartSetup setup, StartRows rows) {
    DataShape data = setup.data();
    int width = model.widths().get(0);
    float[] totals =
        rows.over(0, Sweeps.sampleBatches(setup, 0))
            .run(new ColumnSumsPass(data.columns()), NoPayload.NOTHING)
            .payload();
    int[] columns = commonest(totals, (int) (Sweeps.ENOUGH_ENTRIES / width));
    double affordable = Math.min(MAX_SAMPLE_ENTRIES, SAMPLED_PART * data.entries());
    double tokens = Arrays.stream(columns).mapToDouble(column -> totals[column]).sum();
    return new Searched(
        Sweeps.sampleBatches(setup, Math.max(affordable, (double) columns.length * width)),
        columns,
        (1 + tokens) / (1 + Factors.total(totals)));
  }

  /** Returns, in ascending order, at least so many of the commonest columns. */
  private static int[] commonest(float[] totals, int least) {
    int[] ranked =
        IntStream.range(0, totals.length)
            .boxed()
            .sorted(Comparator.comparingDouble(column -> -totals[column]))
            .mapToInt(Integer::intValue)
            .toArray();
    double wanted = (1 - MAX_LEFT_OUT) * Factors.total(totals);
    int count = 0;
    for (double held = 0; count < ranked.length && (count < least || held < wanted); count++) {
      held += totals[ranked[count]];
    }
    return Arrays.stream(ranked).limit(count).sorted().toArray();
  }

  /** Returns what sweeps fit in place of the model's bottom layer, on so many of its columns. */
  private Factorization bottom(int columns) {
    boolean isOpen = !anneals && model.declared().isOpen(DefPriors.WEIGHT_SHAPE);
    double columnShape = isOpen ? COLUMN_SHAPE : model.declared().weights().shape();
    DefPriors priors = model.declared();
    double rowShape = model.depth() == 1 ? priors.top().shape() : priors.layerShape();
    return new Factorization(columns, rowShape, columnShape, model.dense());
  }

  /** Gives every block the DEF's latents, in place of any counts that it has for so many topics. */
  private static Pass<LatentState[], NoPayload> handOver(DefModel live, int sweptWidth) {
    int width = live.widths().get(0);
    return new Pass.ChangePass<>(
        "starting local latents",
        globals -> {
          DefSolver solver = new DefSolver(live, globals, false);
          return block -> {
            if (!block.isStarted()) {
              return block.with(solver.start(block.rows), 0);
            }
            float[] counts = new float[block.rows.size() * width];
            Factors.copyFirst(
                Counts.of(block.locals[0]), sweptWidth, counts, width, block.rows.size());
            return block.with(solver.start(block.rows, counts), 0);
          };
        });
  }

  private LatentState countAllRows(
      DefModel live, LatentState[] globals, StartSetup setup, StartRows rows) {
    int width = live.widths().get(0);
    double[] masses = new UpperWeights(live, globals).masses()[0];
    float[] shapeSums = Factors.sums(PositiveFamily.shapes(globals[0]), live.columns(), width);
    float[] means = PositiveFamily.means(globals[0]);
    double priorShape = live.topicWeightShape();
    // These are roughly the counts that would give such means.
    float[] known = Tiles.allocate(live.columns() * width);
    for (int at = 0; at < live.columns() * width; at += width) {
      for (int k = 0; k < width; k++) {
        known[at + k] = (float) Math.max(0, means[at + k] * shapeSums[k] / masses[k] - priorShape);
      }
    }
    float[] counts = new CountingRounds(bottom(live.columns()), width, known, setup, rows).run();
    return StartingPosterior.weightsOf(
        live.columns(),
        priorShape,
        counts,
        1,
        masses,
        PeakShapes.forRows(setup.data().total() / setup.data().rows()));
  }
}
