package sparksvi.internal.io.rows;

import java.io.IOException;
import java.util.Arrays;
import java.util.Iterator;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.io.file.ByteRange;

/** Parses a task's splits in turn, with one file open at a time. */
final class SplitChain implements RowParser {
  private final Iterator<ByteRange> splits;
  private final RowParser.Factory factory;
  private final Configuration hadoop;
  private @Nullable RowParser current;

  SplitChain(ByteRange[] splits, RowParser.Factory factory, Configuration hadoop) {
    this.splits = Arrays.asList(splits).iterator();
    this.factory = factory;
    this.hadoop = hadoop;
  }

  @Override
  public boolean parseRow(RowBuilder out) throws IOException {
    while (current == null || !current.parseRow(out)) {
      close();
      if (!splits.hasNext()) {
        return false;
      }
      current = factory.open(splits.next(), hadoop, out);
    }
    return true;
  }

  @Override
  public void close() throws IOException {
    if (current != null) {
      current.close();
      current = null;
    }
  }
}
