package sparksvi.internal.io.rows;

import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import org.apache.hadoop.conf.Configuration;
import sparksvi.internal.io.file.ByteRange;

/** Parses rows one at a time, in a task. Bad input is a {@link sparksvi.BadInputException}. */
public interface RowParser extends Closeable {
  /** Adds one row to {@code out} and ends it, or returns false if there are no more. */
  boolean parseRow(RowBuilder out) throws IOException;

  @Override
  default void close() throws IOException {}

  /** What the driver has learned of a format's layout, sent to the tasks to make their parsers. */
  interface Factory extends Serializable {
    RowParser open(ByteRange split, Configuration hadoop, RowBuilder out) throws IOException;
  }
}
