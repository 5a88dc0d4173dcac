package sparksvi.internal.engine;

import java.util.Iterator;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.Narrowing;
import sparksvi.internal.model.Pass;
import sparksvi.internal.model.Payload.NoPayload;

/**
 * Takes the idle factors out of the blocks' locals, or puts them back. Its message is the whole
 * model's globals.
 */
public record ResizePass(Narrowing narrowing, boolean widens)
    implements Pass<GlobalParameters, NoPayload> {
  @Override
  public String description() {
    return widens ? "restoring idle factors" : "setting idle factors aside";
  }

  @Override
  public GlobalParameters readMessage(Iterator<float[]> arrays) {
    return GlobalParameters.read(arrays, narrowing.whole().globals());
  }

  @Override
  public NoPayload readSums(Iterator<float[]> arrays) {
    return NoPayload.NOTHING;
  }

  @Override
  public BlockVisitor<NoPayload> open(GlobalParameters message) {
    BlockModel.IdleStart start = narrowing.whole().idleStart(message.states());
    return BlockVisitor.changing(
        block -> {
          if (!block.isStarted()) {
            return block;
          }
          return widens ? narrowing.widen(block, start) : narrowing.narrow(block);
        });
  }
}
