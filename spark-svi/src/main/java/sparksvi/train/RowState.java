package sparksvi.train;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import sparksvi.math.Tiles;
import sparksvi.model.Block;
import sparksvi.model.Latent;
import sparksvi.model.LatentState;

/** One row's local state, taken out of its block. */
public final class RowState implements Serializable {
  private static final long serialVersionUID = 1L;

  public final long id;
  public final int steps;

  /** [latent][array][factor]: a latent's parameters, and then the optimizer's memory of them. */
  public final float[][][] arrays;

  RowState(long id, int steps, float[][][] arrays) {
    this.id = id;
    this.steps = steps;
    this.arrays = arrays;
  }

  public static RowState of(Block block, int row, List<Latent> latents) {
    float[][][] arrays = new float[latents.size()][][];
    for (int local = 0; local < arrays.length; local++) {
      int width = latents.get(local).width();
      List<float[]> sources = new ArrayList<>(Arrays.asList(block.locals[local].parameters));
      if (block.steps > 0) {
        sources.addAll(Arrays.asList(block.locals[local].memory));
      }
      arrays[local] = new float[sources.size()][];
      for (int array = 0; array < sources.size(); array++) {
        arrays[local][array] =
            Arrays.copyOfRange(sources.get(array), row * width, (row + 1) * width);
      }
    }
    return new RowState(block.rows.ids[row], block.steps, arrays);
  }

  /** Returns the block with these states, one for each of its rows. */
  static Block restore(Block block, List<RowState> rows, List<Latent> latents) {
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
      locals[local] = LatentState.split(arrays, latents.get(local));
    }
    return block.with(locals, rows.get(0).steps);
  }
}
