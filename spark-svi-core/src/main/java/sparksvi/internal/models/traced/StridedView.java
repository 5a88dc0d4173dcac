package sparksvi.internal.models.traced;

import java.util.Arrays;
import java.util.List;

/**
 * A tensor laid over a grid. A stride of zero stretches it when it is read, and so sums what is
 * added to it.
 */
record StridedView(BlockTensor tensor, int offset, int rowStride, int columnStride)
    implements CellSource {
  /** Stretches a tensor of this shape, as NumPy would. */
  static StridedView of(BlockTensor tensor, List<Integer> shape) {
    int height = shape.size() == 2 ? shape.get(0) : 1;
    int rowStride = tensor.isOfRows ? tensor.size : height > 1 ? 1 : 0;
    return new StridedView(tensor, 0, rowStride, tensor.size > height ? height : 0);
  }

  @Override
  public List<BlockTensor> tensors() {
    return List.of(tensor);
  }

  @Override
  public void read(Patch patch, float[] out) {
    gather(tensor.value, patch, out);
  }

  @Override
  public void addAdjoint(Patch patch, float[] slopes) {
    scatter(slopes, patch, tensor.adjoint);
  }

  void readAdjoint(Patch patch, float[] out) {
    gather(tensor.adjoint, patch, out);
  }

  void addValue(Patch patch, float[] values) {
    scatter(values, patch, tensor.value);
  }

  private void gather(float[] from, Patch patch, float[] out) {
    int rows = patch.rows();
    for (int column = 0; column < patch.columns(); column++) {
      int at = start(patch, column);
      int cell = column * rows;
      if (rowStride == 0) {
        Arrays.fill(out, cell, cell + rows, from[at]);
      } else {
        for (int row = 0; row < rows; row++) {
          out[cell + row] = from[at + row * rowStride];
        }
      }
    }
  }

  private void scatter(float[] cells, Patch patch, float[] to) {
    int rows = patch.rows();
    for (int column = 0; column < patch.columns(); column++) {
      int at = start(patch, column);
      int cell = column * rows;
      if (rowStride == 0) {
        to[at] += patch.columnSum(cells, column);
      } else {
        for (int row = 0; row < rows; row++) {
          to[at + row * rowStride] += cells[cell + row];
        }
      }
    }
  }

  private int start(Patch patch, int column) {
    return offset + patch.firstRow() * rowStride + (patch.firstColumn() + column) * columnStride;
  }
}
