package sparksvi.internal.models.traced;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.model.DenseProduct;

/** The cells of the data, zeros included. A missing one is NaN. */
final class FieldCells implements CellSource {
  /** For each column of the strip, its next entry and the end of its entries. */
  private final int[] next = new int[DenseProduct.STRIP];

  private final int[] ends = new int[DenseProduct.STRIP];
  private @Nullable RowBlock block;

  @Override
  public List<BlockTensor> tensors() {
    return List.of();
  }

  @Override
  public void begin(RowBlock data, int rows) {
    block = data;
  }

  @Override
  public void beginStrip(int firstColumn) {
    RowBlock data = requireNonNull(block);
    Arrays.fill(ends, 0);
    int end = data.firstAtOrAfter(firstColumn + DenseProduct.STRIP);
    for (int j = data.firstAtOrAfter(firstColumn); j < end; j++) {
      next[data.columns[j] - firstColumn] = data.starts[j];
      ends[data.columns[j] - firstColumn] = data.starts[j + 1];
    }
  }

  /** A column's patches must come in the order of their rows. */
  @Override
  public void read(Patch patch, float[] out) {
    RowBlock data = requireNonNull(block);
    Arrays.fill(out, 0, patch.size(), 0);
    int endRow = patch.firstRow() + patch.rows();
    for (int column = 0; column < patch.columns(); column++) {
      int slot = patch.firstColumn() % DenseProduct.STRIP + column;
      int origin = column * patch.rows() - patch.firstRow();
      int entry = next[slot];
      for (int end = ends[slot]; entry < end && data.row(entry) < endRow; entry++) {
        out[origin + data.row(entry)] = data.value(entry);
      }
      next[slot] = entry;
    }
  }
}
