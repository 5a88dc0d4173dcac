package sparksvi.internal.io.rows;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import sparksvi.BadInputException;

/** Runs a parser a block at a time, up to a limit or to the first fault, and then closes it. */
final class BlockIterator implements Iterator<ParsedBlock> {
  private final RowParser parser;
  private final RowBuilder builder;
  private long rowsLeft;
  private boolean done;

  BlockIterator(RowParser parser, ValueRule rule, long limit) {
    this.parser = parser;
    this.builder = new RowBuilder(rule);
    this.rowsLeft = limit;
    TaskContext task = TaskContext.get();
    if (task != null) {
      task.addTaskCompletionListener((TaskCompletionListener) finished -> close());
    }
  }

  @Override
  public boolean hasNext() {
    return !done;
  }

  @Override
  public ParsedBlock next() {
    if (done) {
      throw new NoSuchElementException();
    }
    try {
      while (!done && !builder.isFull()) {
        done = rowsLeft-- == 0 || !parser.parseRow(builder);
      }
    } catch (BadInputException e) {
      builder.fail(String.valueOf(e.getMessage()));
      done = true;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (done) {
      close();
    }
    return builder.build();
  }

  private void close() {
    try {
      if (parser instanceof Closeable files) {
        files.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
