package sparksvi.internal.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.pass.Block;
import sparksvi.math.RandomStream;

/** One row's local state, taken out of its block. */
public final class RowState implements Serializable {
  private static final long serialVersionUID = 1L;

  public final long id;
  public final int steps;

  /** Identifies the rows of the block, so that the state is never given back to other data. */
  public final long blockHash;

  /** [latent][array][factor]: a latent's parameters, and then the optimizer's memory of them. */
  public final float[][][] arrays;

  public RowState(long id, long blockHash, int steps, float[][][] arrays) {
    this.blockHash = blockHash;
    this.id = id;
    this.steps = steps;
    this.arrays = arrays;
  }

  /** Returns the state of each of a block's rows. */
  public static List<RowState> of(Block block, List<LatentMatrix> latents) {
    long hash = hash(block.rows);
    return IntStream.range(0, block.rows.size())
        .mapToObj(
            row ->
                new RowState(block.rows.ids[row], hash, block.steps, arrays(block, row, latents)))
        .toList();
  }

  private static float[][][] arrays(Block block, int row, List<LatentMatrix> latents) {
    float[][][] arrays = new float[latents.size()][][];
    for (int local = 0; local < arrays.length; local++) {
      int width = latents.get(local).width();
      LatentState state = block.locals[local];
      List<float[]> sources = List.of(block.steps > 0 ? state.arrays() : state.parameters);
      arrays[local] = new float[sources.size()][];
      for (int array = 0; array < sources.size(); array++) {
        arrays[local][array] =
            Arrays.copyOfRange(sources.get(array), row * width, (row + 1) * width);
      }
    }
    return arrays;
  }

  /** Returns the block with its rows' states, or as it is unless they all came from its like. */
  static Block restore(Block block, Map<Long, RowState> byId, List<LatentMatrix> latents) {
    long hash = hash(block.rows);
    List<RowState> rows = new ArrayList<>();
    for (long id : block.rows.ids) {
      RowState state = byId.get(id);
      if (state == null || state.blockHash != hash) {
        return block;
      }
      rows.add(state);
    }
    LatentState[] locals = new LatentState[latents.size()];
    for (int local = 0; local < locals.length; local++) {
      int width = latents.get(local).width();
      float[][] arrays = new float[rows.get(0).arrays[local].length][];
      for (int array = 0; array < arrays.length; array++) {
        arrays[array] = Tiles.allocate(rows.size() * width);
        for (int row = 0; row < rows.size(); row++) {
          System.arraycopy(
              rows.get(row).arrays[local][array], 0, arrays[array], row * width, width);
        }
      }
      locals[local] = LatentState.split(arrays, latents.get(local).support().parameterCount());
    }
    return block.with(locals, rows.get(0).steps);
  }

  private static long hash(RowBlock rows) {
    int entries = 0;
    for (int entry = 0; entry < rows.entries(); entry++) {
      entries = 31 * (31 * entries + rows.row(entry)) + Float.hashCode(rows.value(entry));
    }
    return RandomStream.key(
        entries,
        Arrays.hashCode(rows.ids),
        Arrays.hashCode(rows.columns),
        Arrays.hashCode(rows.starts));
  }
}
