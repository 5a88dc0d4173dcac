package sparksvi.internal.models.poisson;

import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.PositionHash;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.Factors;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.NoPayload;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Payload;
import sparksvi.internal.pass.Sums;
import sparksvi.math.RandomStream;

/**
 * Where sweeps start: each factor is the columns' totals, tilted towards a row of its own. Factors
 * that differ only by noise would spend their first ten sweeps on parting.
 *
 * <p>Tasks can only add, so every row goes to a random factor under a weight whose tail is so heavy
 * that one or two rows outweigh the others.
 *
 * @param rows the weighted sums of the rows, by column and factor
 */
@SuppressWarnings("ArrayRecordComponent")
record Seeds(float[] totals, float[] rows) implements Payload {
  /** A row's weight is a uniform draw to the power of minus this. */
  private static final double TAIL = 3;

  /** A factor takes no more than this part of a column, which matters where rows are short. */
  private static final float MAX_TAKEN = 0.33f;

  static Sums<Seeds> draw(int columns, int width, long seed, Pass.Runner runner) {
    return runner.run(
        new Pass.NamedPass<>("seeding factors", nothing -> visitor(columns, width, seed)),
        NoPayload.NOTHING);
  }

  /**
   * Returns the first counts, by column and factor. Noise parts the factors that drew no row.
   *
   * @param tilt what its row adds to a factor, as a part of its size
   */
  float[] counts(int width, float tilt, double priorShape, long seed) {
    float[] tilts = Factors.sums(rows, totals.length, width);
    float size = (float) (Factors.total(totals) / width);
    for (int k = 0; k < width; k++) {
      tilts[k] = tilts[k] > 0 ? tilt * size / tilts[k] : 0;
    }

    float[] counts = Tiles.allocate(totals.length * width);
    for (int column = 0; column < totals.length; column++) {
      float even = (float) ((totals[column] + priorShape) / width);
      for (int k = 0, at = column * width; k < width; k++, at++) {
        counts[at] =
            even * (0.5f + PositionHash.uniform(seed, at))
                + Math.min(MAX_TAKEN * totals[column], tilts[k] * rows[at]);
      }
    }
    return counts;
  }

  private static Pass.BlockVisitor<Seeds> visitor(int columns, int width, long seed) {
    Seeds seeds = new Seeds(new float[columns], Tiles.allocate(columns * width));
    return Pass.BlockVisitor.over(
        Pass.BlockVisitor.ALL_BATCHES,
        block -> seeds.add(block, width, seed),
        rows -> new Sums<>(seeds, rows, 0));
  }

  private Block add(Block block, int width, long seed) {
    RowBlock from = block.rows;
    int[] factors = new int[from.size()];
    float[] weights = new float[from.size()];
    for (int row = 0; row < from.size(); row++) {
      long key = RandomStream.key(seed, from.ids[row]);
      factors[row] = Math.floorMod(key, width);
      weights[row] = (float) Math.pow(PositionHash.uniform(key, -1), -TAIL);
    }
    for (int j = 0; j < from.columns.length; j++) {
      for (int entry = from.starts[j]; entry < from.starts[j + 1]; entry++) {
        float count = Float.isNaN(from.value(entry)) ? 0 : from.value(entry);
        totals[from.columns[j]] += count;
        rows[from.columns[j] * width + factors[from.row(entry)]] +=
            weights[from.row(entry)] * count;
      }
    }
    return block;
  }
}
