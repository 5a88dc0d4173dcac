package sparksvi.internal.models.traced;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.RowBlock;

/** A part of the log joint, which is a sum over a grid. */
interface GridSum {
  /**
   * Adds its derivatives, times a weight, to the adjoints of what it reads.
   *
   * @param sums if given, its values are added to them, without the weight
   */
  void add(RowBlock block, float weight, @Nullable MarginSums sums);

  /** Completes the adjoints of global tensors, after the last block. */
  void finish();

  /**
   * A summand's values.
   *
   * @param byRow for each row of the block, or all in the first if the sum is global
   * @param exact a further part of each row's, which no estimator's correction needs
   * @param byColumn without that part; empty if no estimator needs it
   */
  @SuppressWarnings("ArrayRecordComponent")
  record MarginSums(double[] byRow, double[] exact, float[] byColumn) {}

  /** Any formula. */
  record CellSum(CellMap map) implements GridSum {
    @Override
    public void add(RowBlock block, float weight, @Nullable MarginSums sums) {
      map.run(
          block,
          sums == null ? null : (patch, cells) -> addValues(patch, cells, sums),
          weight == 0 ? null : (patch, seeds) -> Arrays.fill(seeds, 0, patch.size(), weight));
    }

    @Override
    public void finish() {
      map.finish();
    }

    /** A row's cells are added in order, so its value does not depend on the size of its block. */
    private void addValues(Patch patch, float[] cells, MarginSums sums) {
      int rows = patch.rows();
      for (int column = 0; column < patch.columns(); column++) {
        if (map.formula.isOfRows) {
          for (int row = 0; row < rows; row++) {
            sums.byRow[patch.firstRow() + row] += cells[column * rows + row];
          }
        } else {
          sums.byRow[0] += patch.columnSum(cells, column);
        }
        if (sums.byColumn.length > 0) {
          sums.byColumn[patch.firstColumn() + column] += patch.columnSum(cells, column);
        }
      }
    }
  }
}
