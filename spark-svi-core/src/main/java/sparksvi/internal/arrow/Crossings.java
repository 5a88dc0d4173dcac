package sparksvi.internal.arrow;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Some of a {@link Coupling}, listed in this JVM. Entries in one place add up. */
public final class Crossings implements Coupling, Serializable {
  /** Lists no longer than this are small objects to the garbage collector. */
  public static final int CAPACITY = 1 << 15;

  private static final long serialVersionUID = 1L;

  /** Counted back from the end of the matrix, so that its head does not matter. */
  private int[] rows = {};

  private int[] columns = {};
  private double[] values = {};
  private int count;

  public int size() {
    return count;
  }

  /** Adds so many entries, and their mirror images, given their positions in a matrix of a size. */
  public void add(int[] rowPositions, int[] columnPositions, int size, double[] entries, int more) {
    if (count + more > values.length) {
      int room = Math.max(count + more, Math.min(CAPACITY, 4 * (count + more)));
      rows = Arrays.copyOf(rows, room);
      columns = Arrays.copyOf(columns, room);
      values = Arrays.copyOf(values, room);
    }
    for (int k = 0; k < more; k++) {
      rows[count + k] = size - rowPositions[k];
      columns[count + k] = size - columnPositions[k];
    }
    System.arraycopy(entries, 0, values, count, more);
    count += more;
  }

  @Override
  public void addProducts(double[][] vectors, double[][] products) {
    IntStream.range(0, vectors.length).forEach(k -> addProduct(vectors[k], products[k]));
  }

  void addProduct(double[] x, double[] product) {
    for (int k = 0; k < count; k++) {
      int row = x.length - rows[k];
      int column = x.length - columns[k];
      product[row] += values[k] * x[column];
      product[column] += values[k] * x[row];
    }
  }
}
