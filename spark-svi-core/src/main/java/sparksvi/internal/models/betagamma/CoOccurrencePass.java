package sparksvi.internal.models.betagamma;

import java.util.Arrays;
import java.util.List;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.NoPayload;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Sums;

/**
 * Counts the rows that have a 1 in both a column and an anchor, by column and anchor. It visits the
 * first {@code batches} minibatches.
 *
 * @param anchors some of the columns
 */
record CoOccurrencePass(int columns, List<Integer> anchors, int batches)
    implements Pass<NoPayload, float[]> {
  private static final int WORDS = RowBlock.MAX_ROWS / Long.SIZE;

  @Override
  public String description() {
    return "columns' co-occurrences";
  }

  @Override
  public BlockVisitor<float[]> open(NoPayload message) {
    int[] places = anchors.stream().mapToInt(anchor -> anchor * WORDS).toArray();
    return new BlockVisitor<>() {
      private final float[] counts = new float[columns * places.length];

      /** For each column, a bit for each row of the block. */
      private final long[] ones = new long[columns * WORDS];

      private long visited;

      @Override
      public Block visit(Block block) {
        if (block.batch < batches) {
          mark(block.rows);
          Arrays.stream(block.rows.columns).forEach(this::count);
          visited += block.rows.size();
        }
        return block;
      }

      @Override
      public Sums<float[]> close() {
        return new Sums<>(counts, visited, 0);
      }

      private void mark(RowBlock rows) {
        Arrays.fill(ones, 0);
        for (int j = 0; j < rows.columns.length; j++) {
          for (int entry = rows.starts[j]; entry < rows.starts[j + 1]; entry++) {
            int row = rows.row(entry);
            long bit = rows.value(entry) == 1 ? 1L << (row % Long.SIZE) : 0;
            ones[rows.columns[j] * WORDS + row / Long.SIZE] |= bit;
          }
        }
      }

      private void count(int column) {
        for (int k = 0; k < places.length; k++) {
          int both = 0;
          for (int word = 0; word < WORDS; word++) {
            both += Long.bitCount(ones[column * WORDS + word] & ones[places[k] + word]);
          }
          counts[column * places.length + k] += both;
        }
      }
    };
  }
}
