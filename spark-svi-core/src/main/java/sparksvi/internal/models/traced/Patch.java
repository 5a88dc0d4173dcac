package sparksvi.internal.models.traced;

/** A part of a grid that fits a tile, in which its cells go column by column. */
record Patch(int firstRow, int rows, int firstColumn, int columns) {
  int size() {
    return rows * columns;
  }

  /** Sums one of its columns, counted from its first. */
  float columnSum(float[] cells, int column) {
    float sum = 0;
    for (int cell = column * rows; cell < (column + 1) * rows; cell++) {
      sum += cells[cell];
    }
    return sum;
  }
}
