package sparksvi.internal.engine;

import java.util.Arrays;
import java.util.List;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.Block;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.Pass;
import sparksvi.internal.model.Sums;
import sparksvi.internal.posterior.LatentState;

/** Gives local state to the blocks that have none, by {@link LocalInference} under the globals. */
public record InferencePass(BlockModel model, FitMethod method, int steps) implements Pass {
  /** Lays out the globals' parameters as the message. */
  public static float[][] message(LatentState[] globals) {
    return Arrays.stream(globals)
        .flatMap(state -> Arrays.stream(state.parameters))
        .toArray(float[][]::new);
  }

  /** The inverse of {@link #message}. */
  public static LatentState[] globals(BlockModel model, float[][] message) {
    List<LatentMatrix> latents = model.globals();
    LatentState[] globals = new LatentState[latents.size()];
    for (int global = 0, at = 0; global < globals.length; global++) {
      int end = at + latents.get(global).support().parameterCount();
      globals[global] = new LatentState(Arrays.copyOfRange(message, at, end));
      at = end;
    }
    return globals;
  }

  @Override
  public String description() {
    return "inferring local latents";
  }

  @Override
  public BlockVisitor open(float[][] message) {
    LocalInference inference = new LocalInference(model, method, globals(model, message));
    // Another optimizer cannot use inference's memory, so it has to start its count again.
    boolean keepsCount = method.rule().equals(method.forInference(model).rule());
    return new BlockVisitor() {
      @Override
      public Block visit(Block block) {
        if (block.isStarted()) {
          return block;
        }
        Block inferred = inference.infer(block, steps);
        return keepsCount ? inferred : inferred.with(inferred.locals, 0);
      }

      @Override
      public Sums close() {
        return new Sums(new float[0][], 0, 0, Kernels.best().isVector());
      }
    };
  }
}
