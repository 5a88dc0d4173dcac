package sparksvi.internal.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.bayes.RowScreen;
import sparksvi.internal.bayes.RowScreen.RowFault;
import sparksvi.internal.data.FieldBlock;
import sparksvi.internal.data.FieldBlock.Fields;

/**
 * Packs a partition's rows into blocks as they are asked for, and stops at the first bad one. Its
 * fault goes to the driver as a result, since an exception would be retried and logged.
 */
final class FieldPacking<T> implements Iterator<Sealed<FieldPacking.Parcel>> {
  private static final int BLOCK_ROWS = 1 << 14;
  private static final long BLOCK_BYTES = 1 << 21;

  private final Iterator<T> rows;
  private final Function<T, Fields> reader;
  private final RowScreen screen;
  private boolean hasFailed;

  /** A block, or else the fault that ended the partition. */
  record Parcel(@Nullable FieldBlock block, long bytes, @Nullable RowFault fault)
      implements Serializable {}

  FieldPacking(Iterator<T> rows, Function<T, Fields> reader, RowScreen screen) {
    this.rows = rows;
    this.reader = reader;
    this.screen = screen;
  }

  @Override
  public boolean hasNext() {
    return !hasFailed && rows.hasNext();
  }

  @Override
  public Sealed<Parcel> next() {
    List<Fields> read = new ArrayList<>();
    Optional<RowFault> unread = Optional.empty();
    long bytes = 0;
    while (unread.isEmpty() && rows.hasNext() && read.size() < BLOCK_ROWS && bytes < BLOCK_BYTES) {
      T row = rows.next();
      try {
        Fields fields = reader.apply(row);
        bytes += fields.bytes();
        read.add(fields);
      } catch (BadInputException e) {
        unread = Optional.of(new RowFault(read.size(), String.valueOf(e.getMessage())));
      }
    }
    FieldBlock block = read.isEmpty() ? null : FieldBlock.of(read);
    RowFault fault =
        Optional.ofNullable(block).flatMap(screen::firstFault).orElse(unread.orElse(null));
    hasFailed = fault != null;
    return new Sealed<>(new Parcel(hasFailed ? null : block, bytes, fault));
  }
}
