package sparksvi.internal.models.betagamma;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.PointFamily;
import sparksvi.internal.family.PositiveFamily;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.ColumnSumsPass;
import sparksvi.internal.pass.NoPayload;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Sums;
import sparksvi.math.RandomStream;

/**
 * Where the sweeps start. Each factor has an anchor column, and weights on the columns that go with
 * it. Without intercepts, the last few factors stand in for them: their logits lie to one side in
 * every row, and their weights say how rare or how common each column is.
 */
final class FirstFactors {
  private static final double STAND_IN_LOGIT = 2;

  /** On each side. Several can later part ways, and give each region a level of its own. */
  private static final int MAX_STAND_INS = 4;

  /** What a row must gain from each stand-in, which is several times what its latent costs. */
  private static final double NATS_FOR_STAND_IN = 10;

  /** The weight on a column that always goes with the anchor. */
  private static final double ANCHOR_WEIGHT = 0.5;

  /** The least that a column's weights sum to, since sweeps grow a weight only by a ratio. */
  private static final double FLOOR = 0.3;

  /** The deviation, in logs, of the noise that tells like factors apart. */
  private static final double NOISE = 0.5;

  private static final float SHAPE = 10;
  private static final int WORDS = RowBlock.MAX_ROWS / Long.SIZE;

  private final BetaGammaModel model;
  private final RandomStream random;
  private final double[] frequencies;

  /** The side on which each stand-in's logits lie, as -1 or 1. */
  private final List<Integer> sides = new ArrayList<>();

  final LatentState[] globals;

  FirstFactors(BetaGammaModel model, int batches, long seed, Pass.Runner runner) {
    this.model = model;
    random = RandomStream.of(seed);
    Sums<float[]> totals = runner.run(new ColumnSumsPass(model.columns()), NoPayload.NOTHING);
    frequencies = new double[model.columns()];
    // A float's rounding can put a total above the number of rows.
    double rows = (double) totals.rows();
    Arrays.setAll(frequencies, d -> (Math.min(rows, totals.payload()[d]) + 0.5) / (rows + 1));
    for (int side = -1; side <= 1 && !model.hasIntercept(); side += 2) {
      for (int count = standIns(side); count > 0 && sides.size() + 1 < model.width(); count--) {
        sides.add(side);
      }
    }
    int[] anchors = anchors(model.width() - sides.size());
    Sums<float[]> together =
        runner.run(coOccurrences(model.columns(), anchors, batches), NoPayload.NOTHING);
    LatentState weights = weights(anchors, together);
    globals =
        model.hasIntercept()
            ? new LatentState[] {weights, intercepts()}
            : new LatentState[] {weights};
  }

  /** The logit at which each swept factor starts in every row. */
  float[] centres() {
    float[] centres = new float[model.sweptWidth()];
    for (int i = 0; i < sides.size(); i++) {
      centres[model.width() - sides.size() + i] = (float) (sides.get(i) * STAND_IN_LOGIT);
    }
    return centres;
  }

  /** The more that a row gains from knowing the frequencies on one side of a half, the more. */
  private int standIns(int side) {
    double nats =
        Arrays.stream(frequencies)
            .filter(f -> side * (f - 0.5) > 0)
            .map(f -> Math.log(2) + f * Math.log(f) + (1 - f) * Math.log1p(-f))
            .sum();
    int most = Math.min(MAX_STAND_INS, Tiles.ceilDiv(model.width(), 10));
    return (int) Math.min(most, nats / NATS_FOR_STAND_IN);
  }

  /** Draws columns in proportion to their variances, and repeats them only if they run out. */
  private int[] anchors(int count) {
    double[] waits = new double[frequencies.length];
    Arrays.setAll(waits, d -> random.nextExponential() / variance(d));
    List<Integer> order =
        IntStream.range(0, waits.length)
            .boxed()
            .sorted(Comparator.comparingDouble(d -> waits[d]))
            .toList();
    return IntStream.range(0, count).map(k -> order.get(k % order.size())).toArray();
  }

  private LatentState weights(int[] anchors, Sums<float[]> together) {
    float[] means = Tiles.allocate(model.columns() * model.width());
    for (int d = 0, at = 0; d < model.columns(); d++) {
      for (int k = 0; k < anchors.length; k++) {
        int anchor = anchors[k];
        double both = together.payload()[d * anchors.length + k] / together.rows();
        double correlation =
            (both - frequencies[d] * frequencies[anchor])
                / Math.sqrt(variance(d) * variance(anchor));
        // A factor that began with its anchor would keep it, even if nothing went with it.
        double likeness = d == anchor ? 0 : Math.max(0, Math.min(1, correlation));
        means[at++] = jittered(ANCHOR_WEIGHT * likeness);
      }
      for (int side : sides) {
        long sharers = sides.stream().filter(other -> other == side).count();
        means[at++] = jittered(Math.max(0, side * logOdds(d)) / STAND_IN_LOGIT / sharers);
      }
    }
    float[] shapes = new float[means.length];
    Arrays.fill(shapes, 0, model.columns() * model.width(), SHAPE);
    return PositiveFamily.state(shapes, means);
  }

  private LatentState intercepts() {
    float[] values = Tiles.allocate(model.columns());
    for (int d = 0; d < model.columns(); d++) {
      values[d] = (float) logOdds(d);
    }
    return PointFamily.state(values);
  }

  private float jittered(double weight) {
    double noise = Math.exp(NOISE * (random.nextGaussian() - NOISE / 2));
    return (float) ((weight + FLOOR / model.width()) * noise);
  }

  private double variance(int column) {
    return frequencies[column] * (1 - frequencies[column]);
  }

  private double logOdds(int column) {
    return Math.log(frequencies[column] / (1 - frequencies[column]));
  }

  /** Counts the rows that have a 1 in both a column and an anchor, by column and anchor. */
  private static Pass<NoPayload, float[]> coOccurrences(int columns, int[] anchors, int batches) {
    return new Pass.NamedPass<>(
        "columns' co-occurrences",
        nothing -> {
          float[] counts = new float[columns * anchors.length];
          long[] ones = new long[columns * WORDS];
          return Pass.BlockVisitor.over(
              batches,
              block -> count(block, anchors, ones, counts),
              rows -> new Sums<>(counts, rows, 0));
        });
  }

  /** In {@code ones} there is room, for each column, for a bit for each row of the block. */
  private static Block count(Block block, int[] anchors, long[] ones, float[] counts) {
    RowBlock rows = block.rows;
    Arrays.fill(ones, 0);
    for (int j = 0; j < rows.columns.length; j++) {
      for (int entry = rows.starts[j]; entry < rows.starts[j + 1]; entry++) {
        int row = rows.row(entry);
        long bit = rows.value(entry) == 1 ? 1L << (row % Long.SIZE) : 0;
        ones[rows.columns[j] * WORDS + row / Long.SIZE] |= bit;
      }
    }
    for (int column : rows.columns) {
      for (int k = 0; k < anchors.length; k++) {
        int both = 0;
        for (int word = 0; word < WORDS; word++) {
          both += Long.bitCount(ones[column * WORDS + word] & ones[anchors[k] * WORDS + word]);
        }
        counts[column * anchors.length + k] += both;
      }
    }
    return block;
  }
}
