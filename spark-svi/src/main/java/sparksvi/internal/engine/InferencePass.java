package sparksvi.internal.engine;

import java.util.Iterator;
import sparksvi.internal.model.Block;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.Pass;
import sparksvi.internal.model.Payload.NoPayload;

/** Gives local state to the blocks that have none, by {@link LocalInference} under the globals. */
public record InferencePass(BlockModel model, FitMethod method, int steps)
    implements Pass<GlobalParameters, NoPayload> {
  @Override
  public String description() {
    return "inferring local latents";
  }

  @Override
  public GlobalParameters readMessage(Iterator<float[]> arrays) {
    return GlobalParameters.read(arrays, model.globals());
  }

  @Override
  public NoPayload readSums(Iterator<float[]> arrays) {
    return NoPayload.NOTHING;
  }

  @Override
  public BlockVisitor<NoPayload> open(GlobalParameters message) {
    LocalInference inference = new LocalInference(model, method, message.states());
    // Another optimizer cannot use inference's memory, so it has to start its count again.
    boolean keepsCount = method.rule().equals(method.forInference(model).rule());
    return BlockVisitor.changing(
        block -> {
          if (block.isStarted()) {
            return block;
          }
          Block inferred = inference.infer(block, steps);
          return keepsCount ? inferred : inferred.with(inferred.locals, 0);
        });
  }
}
