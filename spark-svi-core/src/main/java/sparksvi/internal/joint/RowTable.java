package sparksvi.internal.joint;

import java.util.List;
import sparksvi.internal.data.FieldBlock;

/** The rows of the data, wherever they are. */
public interface RowTable {
  long size();

  /** Makes one pass, and adds the parts in a fixed order. */
  List<Totals> sum(Visit visit);

  /** Whether the rows are in this JVM, so that a pass is cheap and threads may make one each. */
  boolean isHeld();

  /** Rows in this JVM. */
  record HeldRows(FieldBlock block) implements RowTable {
    @Override
    public long size() {
      return block.size();
    }

    @Override
    public List<Totals> sum(Visit visit) {
      return visit.over(List.of(block).iterator());
    }

    @Override
    public boolean isHeld() {
      return true;
    }
  }
}
