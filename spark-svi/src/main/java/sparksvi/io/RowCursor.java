package sparksvi.io;

import java.util.Iterator;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;

/** Steps through the rows of a partition's blocks. */
final class RowCursor {
  private final Iterator<RowBlock> blocks;
  private RowBlock block = RowBuilder.unchecked().build();
  private int row = -1;

  RowCursor(Iterator<RowBlock> blocks) {
    this.blocks = blocks;
  }

  /** Moves to the next row, or returns false if there is none. */
  boolean advance() {
    row++;
    while (row >= block.rows()) {
      if (block.findings.fault != null) {
        // The file has changed since it was checked, and a lost block was parsed again.
        throw new BadInputException(block.findings.fault);
      }
      if (!blocks.hasNext()) {
        return false;
      }
      block = blocks.next();
      row = 0;
    }
    return true;
  }

  /** Returns the number of entries in the row. */
  int size() {
    return block.starts[row + 1] - block.starts[row];
  }

  int column(int entry) {
    return block.columns[block.starts[row] + entry];
  }

  double value(int entry) {
    return block.value(block.starts[row] + entry);
  }

  @Nullable String name() {
    return block.names[row];
  }

  int key() {
    return block.keys[row];
  }
}
