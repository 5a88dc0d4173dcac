package sparksvi.internal.models.traced;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.DenseProduct;
import sparksvi.internal.model.DenseProduct.Strip;

/** The cells of a product, which is never held whole. The left factor goes row by row. */
final class ProductCells implements CellSource {
  /** Keeps the square of a positive product's inverse finite. */
  private static final float TINY = 1e-12f;

  private final BlockTensor left;
  private final BlockTensor weights;
  private final int width;
  private final Kernels kernels;

  /** Made on first use, when the weights have their values. */
  private @Nullable DenseProduct product;

  private @Nullable Strip strip;

  ProductCells(BlockTensor left, BlockTensor weights, int width, Kernels kernels) {
    this.left = left;
    this.weights = weights;
    this.width = width;
    this.kernels = kernels;
  }

  @Override
  public List<BlockTensor> tensors() {
    return List.of(left, weights);
  }

  @Override
  public void begin(RowBlock block, int rows) {
    if (product == null) {
      product = new DenseProduct(weights.value, weights.size / width, width, kernels);
    }
    product.load(left.value, rows, weights.wantsAdjoint);
  }

  @Override
  public void beginStrip(int firstColumn) {
    strip = requireNonNull(product).multiply(firstColumn);
  }

  @Override
  public void read(Patch patch, float[] out) {
    copy(patch, out, true);
    for (int i = 0, n = patch.size(); i < n; i++) {
      out[i] += TINY;
    }
  }

  @Override
  public void addAdjoint(Patch patch, float[] slopes) {
    copy(patch, slopes, false);
  }

  @Override
  public void endStrip() {
    requireNonNull(product).pullBack(requireNonNull(strip), left.wantsAdjoint);
  }

  @Override
  public void end() {
    if (left.wantsAdjoint) {
      requireNonNull(product).addZGradient(left.adjoint);
    }
  }

  @Override
  public void finish() {
    if (product != null) {
      product.addWeightGradient(weights.adjoint);
    }
  }

  /** The columns of a full panel lie end to end in the strip, as they do in the tile. */
  private void copy(Patch patch, float[] tile, boolean isToTile) {
    Strip whole = requireNonNull(strip);
    int run = patch.rows() == Kernels.PANEL ? patch.size() : patch.rows();
    int cell = whole.cell(patch.firstRow(), patch.firstColumn());
    for (int at = 0; at < patch.size(); at += run, cell += Kernels.PANEL) {
      if (isToTile) {
        System.arraycopy(whole.cells, cell, tile, at, run);
      } else {
        System.arraycopy(tile, at, whole.cells, cell, run);
      }
    }
  }
}
