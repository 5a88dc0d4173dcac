package sparksvi.internal.model.def;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.ColumnSumsPass;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.Payload.NoPayload;
import sparksvi.internal.model.RowStream;
import sparksvi.internal.model.Streaming;
import sparksvi.internal.model.WarmStart;
import sparksvi.internal.model.poisson.CountingRounds;
import sparksvi.internal.model.poisson.Sweeps;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.posterior.PositiveFamily;

/**
 * Starts a DEF on more rows than can keep latents. The search for topics and their tree sees only
 * the commonest columns of a sample, so its cost grows with neither the rows nor the rare columns.
 * {@link CountingRounds} then bring in all of both.
 */
record DefStreaming(DefModel model) implements Streaming {
  /** The search leaves out no more than this part of the tokens. */
  private static final double MAX_LEFT_OUT = 0.2;

  /**
   * A larger sample tells more topics apart. Searching this part of the entries costs about as much
   * as counting them all.
   */
  private static final double SAMPLED_PART = 1.0 / 64;

  private static final double MAX_SAMPLE_ENTRIES = 3e6;

  @Override
  public WarmStart.Warmed findFactors(WarmStart.WarmStartSetup setup, RowStream rows) {
    DataShape data = setup.data();
    int width = model.widths().get(0);

    float[] totals =
        rows.over(0, Sweeps.sampleBatches(setup, 0))
            .run(new ColumnSumsPass(data.columns()), NoPayload.NOTHING)
            .payload()
            .values();
    int[] columns = commonest(totals, (int) (Sweeps.ENOUGH_ENTRIES / width));
    double affordable = Math.min(MAX_SAMPLE_ENTRIES, SAMPLED_PART * data.entries());
    int sample = Sweeps.sampleBatches(setup, Math.max(affordable, (double) columns.length * width));
    DefWarmStart search = new DefWarmStart(model, setup.ofSample(sample, columns.length));
    return rows.withSample(
        sample,
        columns,
        runner -> {
          Sweeps topics = search.findTopics(runner);
          FactorTree tree =
              FactorTree.grow(topics, model.widths(), runner).scaled(1 / partIn(columns, totals));
          float[] counts = new float[data.columns() * width];
          for (int j = 0; j < columns.length; j++) {
            System.arraycopy(topics.columnCounts(), j * width, counts, columns[j] * width, width);
          }
          return new StartingPosterior(model, tree, data.rows()).from(counts, 1);
        });
  }

  @Override
  public void adapt(LatentState[] globals, WarmStart.WarmStartSetup setup, RowStream rows) {
    int width = model.widths().get(0);
    double[] masses = new UpperWeights(model, globals).masses()[0];
    float[] shapeSums = Factors.sums(PositiveFamily.shapes(globals[0]), model.columns(), width);
    float[] means = PositiveFamily.means(globals[0]);
    double priorShape = model.priors().weights().shape();
    // These are the counts that would give such means, also where steps have moved the shapes.
    float[] known = Tiles.allocate(model.columns() * width);
    for (int at = 0; at < model.columns() * width; at += width) {
      for (int k = 0; k < width; k++) {
        known[at + k] = (float) Math.max(0, means[at + k] * shapeSums[k] / masses[k] - priorShape);
      }
    }
    float[] counts =
        new CountingRounds(
                DefWarmStart.collapsed(model, model.columns()), width, known, setup, rows)
            .run();
    globals[0] = StartingPosterior.weightsOf(model, counts, 1, masses);
  }

  /** An upper factor's scale is the sum of its weights. The data itself holds the topics'. */
  @Override
  public Runnable holdScales(LatentState[] globals) {
    List<float[]> before =
        IntStream.range(1, model.depth()).mapToObj(layer -> scales(globals, layer)).toList();
    return () -> {
      for (int layer = 1; layer < model.depth(); layer++) {
        float[] after = scales(globals, layer);
        float[] means = PositiveFamily.means(globals[layer]);
        for (int i = 0; i < model.widths().get(layer - 1) * after.length; i++) {
          means[i] *= before.get(layer - 1)[i % after.length] / after[i % after.length];
        }
      }
    };
  }

  private float[] scales(LatentState[] globals, int layer) {
    return Factors.sums(
        PositiveFamily.means(globals[layer]),
        model.widths().get(layer - 1),
        model.widths().get(layer));
  }

  @Override
  public BlockModel.LocalStart visitStart(float[][] globals) {
    return new DefLocalStart(model, new UpperWeights(model, globals), true);
  }

  /** The part of all the tokens that these columns have. */
  private static double partIn(int[] columns, float[] totals) {
    return (1 + Arrays.stream(columns).mapToDouble(column -> totals[column]).sum())
        / (1 + Factors.total(totals));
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
}
