package sparksvi.internal.data;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Some rows with named fields, stored by column. A model of the language says which slot holds
 * which field. It is a plain class because Spark caches it, and nothing changes it.
 */
public final class FieldBlock implements Serializable {
  /** One row with no fields, over which a sum has just one term. */
  public static final FieldBlock ONE_ROW =
      new FieldBlock(1, new double[0][], new VectorColumn[0], new int[0][]);

  private static final long serialVersionUID = 1L;

  private final int size;
  private final double[][] numbers;
  private final VectorColumn[] vectors;
  private final int[][] levels;

  private FieldBlock(int size, double[][] numbers, VectorColumn[] vectors, int[][] levels) {
    this.size = size;
    this.numbers = numbers;
    this.vectors = vectors;
    this.levels = levels;
  }

  /** One row's fields, with the index of its group in each grouping. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Fields(double[] numbers, VectorColumn.Entries[] vectors, int[] levels)
      implements Serializable {
    /** Roughly, in a block. */
    public long bytes() {
      long entries = 0;
      for (VectorColumn.Entries vector : vectors) {
        entries += vector.values().length;
      }
      return 8L * numbers.length + 12 * entries + 4L * levels.length;
    }
  }

  /** Packs at least one row. */
  public static FieldBlock of(List<Fields> rows) {
    Fields first = rows.get(0);
    double[][] numbers = new double[first.numbers.length][rows.size()];
    int[][] levels = new int[first.levels.length][rows.size()];
    for (int row = 0; row < rows.size(); row++) {
      Fields fields = rows.get(row);
      for (int slot = 0; slot < numbers.length; slot++) {
        numbers[slot][row] = fields.numbers[slot];
      }
      for (int slot = 0; slot < levels.length; slot++) {
        levels[slot][row] = fields.levels[slot];
      }
    }
    VectorColumn[] vectors = new VectorColumn[first.vectors.length];
    for (int slot = 0; slot < vectors.length; slot++) {
      List<VectorColumn.Entries> column = new ArrayList<>(rows.size());
      for (Fields fields : rows) {
        column.add(fields.vectors[slot]);
      }
      vectors[slot] = VectorColumn.of(column);
    }
    return new FieldBlock(rows.size(), numbers, vectors, levels);
  }

  /** Returns the same rows with their groups numbered anew, by a table for each grouping. */
  public FieldBlock withLevels(int[][] renumbered) {
    int[][] changed = new int[levels.length][];
    Arrays.setAll(changed, g -> Arrays.stream(levels[g]).map(old -> renumbered[g][old]).toArray());
    return new FieldBlock(size, numbers, vectors, changed);
  }

  public int size() {
    return size;
  }

  public double[] numbers(int slot) {
    return numbers[slot];
  }

  public VectorColumn vectors(int slot) {
    return vectors[slot];
  }

  public int[] levels(int grouping) {
    return levels[grouping];
  }

  public Fields row(int row) {
    return new Fields(
        Arrays.stream(numbers).mapToDouble(column -> column[row]).toArray(),
        Arrays.stream(vectors).map(column -> column.row(row)).toArray(VectorColumn.Entries[]::new),
        Arrays.stream(levels).mapToInt(column -> column[row]).toArray());
  }
}
