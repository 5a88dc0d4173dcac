package sparksvi.internal.model.def;

import java.util.Iterator;
import sparksvi.internal.engine.GlobalParameters;
import sparksvi.internal.model.Block;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.Pass;
import sparksvi.internal.model.Payload.NoPayload;
import sparksvi.internal.model.poisson.Counts;

/**
 * Ends a warm start: it gives every block the DEF's latents, in place of any counts that it has.
 *
 * @param sweptWidth how many factors those counts have, the idle ones included
 */
record HandOverPass(DefModel model, int sweptWidth) implements Pass<GlobalParameters, NoPayload> {
  @Override
  public String description() {
    return "starting local latents";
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
    DefLocalStart start = new DefLocalStart(model, message.states());
    return BlockVisitor.changing(
        block ->
            block.with(
                block.isStarted()
                    ? start.start(block.rows, counts(block))
                    : start.start(block.rows),
                0));
  }

  private float[] counts(Block block) {
    int width = model.widths().get(0);
    float[] counts = new float[block.rows.size() * width];
    Factors.copyFirst(Counts.of(block.locals[0]), sweptWidth, counts, width, block.rows.size());
    return counts;
  }
}
