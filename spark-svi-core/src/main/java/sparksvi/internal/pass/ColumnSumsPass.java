package sparksvi.internal.pass;

import sparksvi.internal.data.RowBlock;

/** Reports each column's total. */
public record ColumnSumsPass(int columns) implements Pass<NoPayload, float[]> {
  @Override
  public String description() {
    return "column totals";
  }

  @Override
  public BlockVisitor<float[]> open(NoPayload message) {
    float[] totals = new float[columns];
    return BlockVisitor.over(
        BlockVisitor.ALL_BATCHES, block -> add(block, totals), rows -> new Sums<>(totals, rows, 0));
  }

  private static Block add(Block block, float[] totals) {
    RowBlock rows = block.rows;
    for (int j = 0; j < rows.columns.length; j++) {
      float total = 0;
      for (int entry = rows.starts[j]; entry < rows.starts[j + 1]; entry++) {
        total += Float.isNaN(rows.value(entry)) ? 0 : rows.value(entry);
      }
      totals[rows.columns[j]] += total;
    }
    return block;
  }
}
