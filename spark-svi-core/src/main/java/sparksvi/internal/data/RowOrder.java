package sparksvi.internal.data;

import java.util.Arrays;

/**
 * A block's entries by row, and within a row by column. Those of a row run from {@code starts[row]}
 * to {@code starts[row + 1]}. An instance holds one block at a time, and serves one thread.
 */
public final class RowOrder {
  public final int[] starts = new int[RowBlock.MAX_ROWS + 1];

  /** Where each entry's column starts in a matrix. */
  public int[] places = {};

  public float[] values = {};

  /** Takes in a block, for a matrix with this many values for each column. */
  public void load(RowBlock block, int width) {
    if (places.length < block.entries()) {
      places = new int[block.entries() + block.entries() / 4];
      values = new float[places.length];
    }
    Arrays.fill(starts, 0);
    for (int entry = 0; entry < block.entries(); entry++) {
      starts[block.row(entry) + 1]++;
    }
    for (int row = 0; row < block.size(); row++) {
      starts[row + 1] += starts[row];
    }
    int[] next = starts.clone();
    for (int entry = 0, j = 0; entry < block.entries(); entry++) {
      j += block.startsNextColumn(j, entry);
      int place = next[block.row(entry)]++;
      places[place] = block.columns[j] * width;
      values[place] = block.value(entry);
    }
  }
}
