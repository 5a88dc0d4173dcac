package sparksvi.internal.io.rows;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.commons.io.IOUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.io.file.ByteRange;
import sparksvi.internal.io.file.Lines;

/**
 * Parses a task's splits in turn, with one file open at a time. A format's parser is made from the
 * chain as it stands at a split, and leaves it to the chain to close the file.
 */
public final class SplitChain implements RowParser {
  private static final RowParser NO_ROWS = out -> false;

  public final Configuration hadoop;

  /** The index of the task among those that parse the input. */
  public final int task;

  private final ByteRange[] splits;
  private final Factory<SplitChain> factory;
  private int current = -1;
  private RowParser parser = NO_ROWS;

  private @Nullable Closeable opened;

  SplitChain(int task, ByteRange[] splits, Configuration hadoop, Factory<SplitChain> factory) {
    this.task = task;
    this.splits = splits;
    this.hadoop = hadoop;
    this.factory = factory;
    // A limit or a fault ends the task within a split.
    TaskContext.get().addTaskCompletionListener((TaskCompletionListener) ended -> close());
  }

  public ByteRange split() {
    return splits[current];
  }

  /** Takes the one thing that was opened for this split, to close it when the split ends. */
  public <T extends Closeable> T closing(T file) {
    opened = file;
    return file;
  }

  Lines lines(@Nullable String encoding) throws IOException {
    return closing(new Lines(split(), hadoop, encoding));
  }

  @Override
  public boolean parseRow(RowBuilder out) throws IOException {
    while (!parser.parseRow(out)) {
      close();
      if (++current >= splits.length) {
        return false;
      }

      // Opened only now, so that a fault in a header is reported as any other.
      parser = factory.open(this);
    }
    return true;
  }

  private void close() {
    parser = NO_ROWS;
    try {
      IOUtils.close(opened);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    opened = null;
  }
}
