package sparksvi.internal.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.NoPayload;
import sparksvi.internal.pass.Pass;

/**
 * A model, and the smaller one that is left without the factors that its priors switch off. Those
 * are too small to change the others, so only the smaller is stepped, and its results are padded.
 * Each of its latents has the first groups and the first factors of the whole's.
 *
 * @param spareShare the part of an even share under which a factor that was stepped is as good as
 *     switched off
 */
public record PrunedModel(BlockModel whole, BlockModel live, Padding padding, double spareShare)
    implements Serializable {
  /** Gradient steps alone leave a spare factor just under this part of an even share. */
  public static final double SPARE_SHARE_FROM_COLD = 0.1;

  /** Under the whole's globals, sets the latents that a block's rows were padded with. */
  public interface Padding extends Function<LatentState[], Consumer<Block>>, Serializable {}

  public static PrunedModel none(BlockModel model, double spareShare) {
    return new PrunedModel(model, model, globals -> block -> {}, spareShare);
  }

  /** Whether any factor is switched off. */
  public boolean isNeeded() {
    return LatentMatrix.parameterCount(whole, 1) > LatentMatrix.parameterCount(live, 1);
  }

  public LatentState[] narrowGlobals(LatentState[] globals) {
    return isNeeded() ? resize(globals, whole.globals(), live.globals(), 1) : globals;
  }

  /** Returns whole globals, in which the other factors are as they were before they were pruned. */
  public LatentState[] widenGlobals(LatentState[] globals, LatentState[] before) {
    if (!isNeeded()) {
      return globals;
    }
    List<LatentMatrix> from = live.globals();
    List<LatentMatrix> to = whole.globals();
    LatentState[] widened = new LatentState[globals.length];
    for (int global = 0; global < widened.length; global++) {
      LatentState start = before[global].withoutMemory().copy();
      widened[global] =
          new LatentState(
              start.parameters, new float[globals[global].memory.length][start.length()]);
      copy(globals[global], from.get(global), widened[global], to.get(global), 1);
    }
    return widened;
  }

  /** The pass that prunes the blocks' locals. */
  public Pass<NoPayload, NoPayload> narrowing() {
    return new Pass.ChangePass<>(
        "setting idle factors aside", nothing -> block -> resize(block, whole, live));
  }

  /** The pass that pads them. Its message is the whole model's globals. */
  public Pass.ChangePass<LatentState[]> widening() {
    return new Pass.ChangePass<>(
        "restoring idle factors",
        globals -> {
          Consumer<Block> pad = padding.apply(globals);
          return block -> {
            Block wide = resize(block, live, whole);
            pad.accept(wide);
            return wide;
          };
        });
  }

  private static Block resize(Block block, BlockModel from, BlockModel to) {
    return block.with(
        resize(block.locals, from.locals(), to.locals(), block.rows.size()), block.steps);
  }

  /** The sizes are multiplied by {@code rows}. What a state gains is zero. */
  private static LatentState[] resize(
      LatentState[] states, List<LatentMatrix> from, List<LatentMatrix> to, int rows) {
    LatentState[] resized = new LatentState[states.length];
    for (int i = 0; i < resized.length; i++) {
      int size = rows * to.get(i).size();
      float[][] arrays = states[i].arrays();
      Arrays.setAll(arrays, array -> Tiles.allocate(size));
      resized[i] = LatentState.split(arrays, states[i].parameters.length);
      copy(states[i], from.get(i), resized[i], to.get(i), rows);
    }
    return resized;
  }

  private static void copy(
      LatentState source, LatentMatrix from, LatentState target, LatentMatrix to, int rows) {
    float[][] sources = source.arrays();
    float[][] targets = target.arrays();
    int groups = rows * Math.min(from.groups(), to.groups());
    for (int array = 0; array < sources.length; array++) {
      Factors.copyFirst(sources[array], from.width(), targets[array], to.width(), groups);
    }
  }
}
