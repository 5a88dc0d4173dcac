package sparksvi.internal.models.poisson;

import java.util.Arrays;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Kernels.Side;
import sparksvi.internal.kernel.Kernels.Tokens;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.Site;
import sparksvi.internal.pass.Sums;

/**
 * Updates the rows and the columns at once, by {@link Kernels#collapsedShares}. The memory of the
 * rows' state is each entry's level.
 */
final class CollapsedSweeper extends RowSweeper {
  private static final int RUN = 1024;

  private final int stride;
  private final float[] scale;
  private final Side rowSide;
  private final Side columnSide;
  private final Tokens tokens;
  private final int[] entries = new int[RUN];
  private final float columnsSaw;

  /**
   * A sweeper that {@code learns} gathers the counts of the columns, whose weights saw the rows.
   */
  CollapsedSweeper(Factorization model, SweptWeights weights, boolean learns) {
    super(model, weights);
    stride = Tiles.padded(width);
    scale = Arrays.copyOf(weights.scale(), stride);
    int padded = RowBlock.MAX_ROWS * stride;
    rowSide = new Side(new int[RUN], new float[padded], new float[padded]);
    columnSide =
        new Side(
            new int[RUN],
            weights.working(),
            learns ? Tiles.allocate(model.columns() * width) : Site.UNWANTED);
    columnsSaw = learns ? 1 : 0;
    tokens = new Tokens(new float[RUN], new float[RUN], model.leftOut());
  }

  @Override
  LatentState sweep(RowBlock rows, LatentState state, SweepRule rule) {
    prepare(rows, state, rule);
    for (int row = 0; row < rows.size(); row++) {
      System.arraycopy(working, row * width, rowSide.values(), row * stride, width);
    }
    Arrays.fill(rowSide.shares(), 0, rows.size() * stride, 0);
    float[] levels = state.memory.length > 0 ? state.memory[0].clone() : new float[rows.entries()];
    shareEntries(rows, rule.hidden(), levels);
    float[] next = Tiles.allocate(rows.size() * width);
    for (int row = 0; row < rows.size(); row++) {
      System.arraycopy(rowSide.shares(), row * stride, next, row * width, width);
    }
    return after(state, next, rule, levels);
  }

  @Override
  Sums<SweepSums> report(long rows) {
    return new Sums<>(new SweepSums(columnSide.shares(), Site.UNWANTED), rows, 0);
  }

  private void shareEntries(RowBlock rows, HiddenTokens hidden, float[] levels) {
    long[] keys = hidden.keys(rows);
    int n = 0;
    for (int entry = 0, j = 0; entry < rows.entries(); entry++) {
      j += rows.startsNextColumn(j, entry);
      int row = rows.row(entry);
      int column = rows.columns[j];
      float count = rows.value(entry);
      if (Float.isNaN(count)) {
        impute(row * stride, column * width);
        continue;
      }
      rowSide.at()[n] = row * stride;
      columnSide.at()[n] = column * width;
      entries[n] = entry;
      float seen = count - hidden.of(keys[row], column, count);
      tokens.counts()[n] = seen;
      // This is 1 if any is seen, and has no branch to mispredict.
      n += -Float.floatToRawIntBits(seen) >>> 31;
      if (n == RUN) {
        shareRun(levels, n);
        n = 0;
      }
    }
    shareRun(levels, n);
  }

  private void shareRun(float[] levels, int n) {
    for (int i = 0; i < n; i++) {
      tokens.levels()[i] = levels[entries[i]];
    }
    kernels.collapsedShares(rowSide, columnSide, scale, columnsSaw, tokens, width, n);
    for (int i = 0; i < n; i++) {
      levels[entries[i]] = tokens.levels()[i];
    }
  }

  /** A missing entry counts as its rate. */
  private void impute(int rowAt, int columnAt) {
    for (int k = 0; k < width; k++) {
      float rate = rowSide.values()[rowAt + k] * columnSide.values()[columnAt + k];
      rowSide.shares()[rowAt + k] += rate;
      if (columnSide.shares().length > 0) {
        columnSide.shares()[columnAt + k] += rate;
      }
    }
  }
}
