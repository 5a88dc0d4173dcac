package sparksvi.internal.model.def;

import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.Block;
import sparksvi.internal.model.Pass;
import sparksvi.internal.model.Sums;

/** Reports each column's total. */
record ColumnSumsPass(int columns) implements Pass {
  @Override
  public String description() {
    return "column totals";
  }

  @Override
  public BlockVisitor open(float[][] message) {
    return new BlockVisitor() {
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
