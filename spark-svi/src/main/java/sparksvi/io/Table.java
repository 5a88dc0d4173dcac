package sparksvi.io;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A matrix as a format yields it.
 *
 * @param firstId the id that the blocks give the first column
 * @param openEnded whether the file gives no width, so that {@code columns} is only a lower bound
 */
record Table(
    Scan scan,
    int columns,
    int firstId,
    boolean openEnded,
    @Nullable List<String> names,
    @Nullable ImageSize imageSize) {

  static Table of(Scan scan, int columns, @Nullable List<String> names) {
    return new Table(scan, columns, 0, false, names, null);
  }

  static Table ofImages(Scan scan, ImageSize size) {
    return new Table(scan, size.height() * size.width(), 0, false, null, size);
  }

  Table withColumns(int newColumns, @Nullable List<String> newNames) {
    return new Table(scan, newColumns, firstId, false, newNames, imageSize);
  }
}
