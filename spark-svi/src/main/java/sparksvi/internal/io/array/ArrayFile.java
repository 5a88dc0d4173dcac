package sparksvi.internal.io.array;

import java.io.Closeable;
import java.util.List;
import java.util.function.DoubleSupplier;

/** A file of named arrays. Each method throws a {@link sparksvi.BadInputException} for damage. */
interface ArrayFile extends Closeable {
  /** Zeros shrink by up to 1,000 times, and a dense matrix with one entry in 1,000 by about 400. */
  int BEST_RATIO = 500;

  /** Returns an array's dimensions, having held them against the size of the file. */
  long[] shape(String array);

  /**
   * Streams an array's numbers in the order of storage, from an index of its first dimension on.
   */
  DoubleSupplier numbers(String array, long from);

  /** Returns a run of an array of text. */
  List<String> names(String array, long from, int count);
}
