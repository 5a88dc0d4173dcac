package sparksvi.internal.models.traced;

import sparksvi.internal.data.RowBlock;

/** Adds to a tensor's values, and later passes its adjoint back to what they were made of. */
interface TensorOperation {
  void forward(RowBlock block);

  default void backward(RowBlock block) {}

  /** Completes the adjoints of global tensors, after the last block. */
  default void finish() {}

  /** Adds a formula's cells to a tensor. The strides make it a copy, a transpose or a sum. */
  record MappedInto(CellMap map, StridedView target) implements TensorOperation {
    @Override
    public void forward(RowBlock block) {
      map.run(block, target::addValue, null);
    }

    @Override
    public void backward(RowBlock block) {
      if (target.tensor().wantsAdjoint) {
        map.run(block, null, target::readAdjoint);
      }
    }

    @Override
    public void finish() {
      map.finish();
    }
  }

  /** Sums each row of the data, at the cost of its entries alone. */
  record EntrySums(BlockTensor target) implements TensorOperation {
    @Override
    public void forward(RowBlock block) {
      for (int entry = 0; entry < block.entries(); entry++) {
        target.value[block.row(entry)] += Float.isNaN(block.value(entry)) ? 0 : block.value(entry);
      }
    }
  }
}
