package sparksvi.internal.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.posterior.LatentState;

/**
 * Moves states between a model and the part of it that is worth stepping. Each latent of that part
 * has the first groups and the first factors of the whole's. The optimizer's memory moves too.
 *
 * @param live as {@link BlockModel#withoutIdleFactors} gives it
 */
public record Narrowing(BlockModel whole, BlockModel live) implements Serializable {
  public static Narrowing of(BlockModel whole) {
    return new Narrowing(whole, whole.withoutIdleFactors());
  }

  /** Whether any factor is idle. */
  public boolean isNeeded() {
    return whole.parameterCount(1) > live.parameterCount(1);
  }

  public LatentState[] narrowGlobals(LatentState[] globals) {
    return isNeeded() ? resize(globals, whole.globals(), live.globals(), 1) : globals;
  }

  /**
   * Returns whole globals, in which the idle factors are as they were before they were narrowed.
   */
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

  public Block narrow(Block block) {
    return block.with(
        resize(block.locals, whole.locals(), live.locals(), block.rows.size()), block.steps);
  }

  /** Gives the block the whole model's locals, and has that model's start set the idle ones. */
  public Block widen(Block block, BlockModel.IdleStart start) {
    LatentState[] locals = resize(block.locals, live.locals(), whole.locals(), block.rows.size());
    start.start(locals, block.rows.size());
    return block.with(locals, block.steps);
  }

  /** The sizes are multiplied by {@code rows}. What a state gains is zero. */
  private static LatentState[] resize(
      LatentState[] states, List<LatentMatrix> from, List<LatentMatrix> to, int rows) {
    LatentState[] resized = new LatentState[states.length];
    for (int i = 0; i < resized.length; i++) {
      int size = rows * to.get(i).size();
      float[][] arrays = arrays(states[i]);
      Arrays.setAll(arrays, array -> Tiles.allocate(size));
      resized[i] = LatentState.split(arrays, states[i].parameters.length);
      copy(states[i], from.get(i), resized[i], to.get(i), rows);
    }
    return resized;
  }

  private static void copy(
      LatentState source, LatentMatrix from, LatentState target, LatentMatrix to, int rows) {
    float[][] sources = arrays(source);
    float[][] targets = arrays(target);
    int groups = rows * Math.min(from.groups(), to.groups());
    for (int array = 0; array < sources.length; array++) {
      Factors.copyFirst(sources[array], from.width(), targets[array], to.width(), groups);
    }
  }

  private static float[][] arrays(LatentState state) {
    return Stream.of(state.parameters, state.memory)
        .flatMap(Arrays::stream)
        .toArray(float[][]::new);
  }
}
