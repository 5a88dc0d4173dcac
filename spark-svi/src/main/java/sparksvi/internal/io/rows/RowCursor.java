package sparksvi.internal.io.rows;

import java.util.Arrays;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;

/** Steps through the rows of a partition's blocks. */
public final class RowCursor {
  private final Iterator<ParsedBlock> blocks;
  private ParsedBlock block = new RowBuilder(ValueRule.NONE).build();
  private int row = -1;
  private long position;

  RowCursor(Iterator<ParsedBlock> blocks, long firstRow) {
    this.blocks = blocks;
    this.position = firstRow - 1;
  }

  /** Moves to the next row, or returns false if there is none. */
  public boolean advance() {
    row++;
    position++;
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
  public int size() {
    return block.starts[row + 1] - block.starts[row];
  }

  public int column(int entry) {
    return block.columns[block.starts[row] + entry];
  }

  public double value(int entry) {
    return block.value(block.starts[row] + entry);
  }

  public @Nullable String name() {
    return block.names.get(row);
  }

  /** Whether the row had values only in the columns that were last dropped. */
  public boolean isUnknown() {
    return Arrays.binarySearch(block.unknownRows, row) >= 0;
  }

  /** Returns the row's index in the whole scan. */
  long position() {
    return position;
  }

  /** Returns where the row belongs: its key, or its position if it has none. */
  long key() {
    return block.keys.length == 0 ? position : block.keys[row];
  }

  boolean startsBlock() {
    return row == 0;
  }

  ParsedBlock block() {
    return block;
  }

  /** Adds a labelled row's entries to the open row of a builder. */
  void addTo(RowBuilder out) {
    block.addRowTo(out, row);
  }
}
