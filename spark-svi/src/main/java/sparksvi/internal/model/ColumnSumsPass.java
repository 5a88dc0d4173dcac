package sparksvi.internal.model;

import java.util.Iterator;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.model.Payload.NoPayload;

/** Reports each column's total. */
public record ColumnSumsPass(int columns) implements Pass<NoPayload, Payload.OneArray> {

  @Override
  public String description() {
    return "column totals";
  }

  @Override
  public NoPayload readMessage(Iterator<float[]> arrays) {
    return NoPayload.NOTHING;
  }

  @Override
  public Payload.OneArray readSums(Iterator<float[]> arrays) {
    return new Payload.OneArray(arrays.next());
  }

  @Override
  public BlockVisitor<Payload.OneArray> open(NoPayload message) {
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
      public Sums<Payload.OneArray> close() {
        return new Sums<>(new Payload.OneArray(totals), visited, 0);
      }
    };
  }
}
