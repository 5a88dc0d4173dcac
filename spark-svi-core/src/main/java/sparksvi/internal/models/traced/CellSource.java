package sparksvi.internal.models.traced;

import java.util.List;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.model.DenseProduct;

/**
 * An input of a {@link CellMap}, which has a number for each cell of the grid. The grid is visited
 * in strips of {@link DenseProduct#STRIP} columns, and each strip in patches.
 */
interface CellSource {
  /** The tensors whose values it reads. */
  List<BlockTensor> tensors();

  default void begin(RowBlock block, int rows) {}

  default void beginStrip(int firstColumn) {}

  void read(Patch patch, float[] out);

  /** Takes the derivatives in a patch that has been read, if a tensor wants its adjoint. */
  default void addAdjoint(Patch patch, float[] slopes) {}

  /** Ends a strip all of whose derivatives it has been given. */
  default void endStrip() {}

  /** Ends a grid all of whose derivatives it has been given. */
  default void end() {}

  /** Completes the adjoints of global tensors, after the last block. */
  default void finish() {}
}
