package sparksvi.internal.models.traced;

import java.util.Arrays;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.Site;

/**
 * A step's numbers, and the log joint's derivatives in them. A step that differs by row has one row
 * after another. A matrix goes column by column, as the products want their weights.
 */
final class BlockTensor {
  /** The elements for one row, or of the whole if all rows share it. */
  final int size;

  final boolean isOfRows;
  final boolean wantsAdjoint;

  float[] value = Site.UNWANTED;
  float[] adjoint = Site.UNWANTED;

  BlockTensor(int size, boolean isOfRows, boolean wantsAdjoint) {
    this.size = size;
    this.isOfRows = isOfRows;
    this.wantsAdjoint = wantsAdjoint;
  }

  /** Makes it a view of the engine's arrays. */
  void bind(float[] values, float[] adjoints) {
    value = values;
    adjoint = adjoints;
  }

  /** Readies it to be worked out for so many rows. */
  void clear(int rows) {
    int length = isOfRows ? Math.multiplyExact(rows, size) : size;
    value = zeros(value, length);
    adjoint = wantsAdjoint ? zeros(adjoint, length) : Site.UNWANTED;
  }

  private static float[] zeros(float[] spare, int length) {
    if (spare.length < Tiles.padded(length)) {
      return Tiles.allocate(length);
    }
    Arrays.fill(spare, 0, length, 0);
    return spare;
  }
}
