package sparksvi.internal.model.def;

import java.util.Iterator;
import java.util.List;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.model.Block;
import sparksvi.internal.model.Pass;
import sparksvi.internal.model.Payload;
import sparksvi.internal.model.Payload.NoPayload;
import sparksvi.internal.model.Sums;

/** Reports each column's total. */
record ColumnSumsPass(int columns) implements Pass<NoPayload, ColumnSumsPass.ColumnTotals> {
  @SuppressWarnings("ArrayRecordComponent")
  record ColumnTotals(float[] totals) implements Payload {
    @Override
    public List<float[]> arrays() {
      return List.of(totals);
    }
  }

  @Override
  public String description() {
    return "column totals";
  }

  @Override
  public NoPayload readMessage(Iterator<float[]> arrays) {
    return NoPayload.NOTHING;
  }

  @Override
  public ColumnTotals readSums(Iterator<float[]> arrays) {
    return new ColumnTotals(arrays.next());
  }

  @Override
  public BlockVisitor<ColumnTotals> open(NoPayload message) {
    return new BlockVisitor<>() {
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
      public Sums<ColumnTotals> close() {
        return new Sums<>(new ColumnTotals(totals), visited, 0);
      }
    };
  }
}
