package sparksvi.model.def;

import sparksvi.math.Kernels;
import sparksvi.model.Block;
import sparksvi.model.Pass;
import sparksvi.model.RowBlock;
import sparksvi.model.Sums;

/** Reports each column's total. */
record ColumnSumsPass(int columns) implements Pass {
  @Override
  public String description() {
    return "column totals";
  }

  @Override
  public Visitor open(float[][] message) {
    return new Visitor() {
      private final float[] totals = new float[columns];
      private long visited;

      @Override
      public Block visit(Block block) {
        RowBlock rows = block.rows;
        for (int j = 0; j < rows.columns.length; j++) {
          float total = 0;
          for (int entry = rows.starts[j]; entry < rows.starts[j + 1]; entry++) {
            total += Float.isNaN(rows.value(entry)) ? 0 : rows.value(entry);
          }
          totals[rows.columns[j]] += total;
        }
        visited += rows.size();
        return block;
      }

      @Override
      public Sums close() {
        return new Sums(new float[][] {totals}, visited, 0, Kernels.best().isVector());
      }
    };
  }
}
