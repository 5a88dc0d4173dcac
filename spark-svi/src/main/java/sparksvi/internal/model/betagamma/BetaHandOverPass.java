package sparksvi.internal.model.betagamma;

import java.util.Iterator;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.Pass;
import sparksvi.internal.model.Payload.NoPayload;

/** Ends a warm start: it gives every block beta latents, in place of any logits that it has. */
record BetaHandOverPass(BetaGammaModel model) implements Pass<WeightMoments, NoPayload> {
  @Override
  public String description() {
    return "starting local latents";
  }

  @Override
  public WeightMoments readMessage(Iterator<float[]> arrays) {
    return WeightMoments.read(arrays);
  }

  @Override
  public NoPayload readSums(Iterator<float[]> arrays) {
    return NoPayload.NOTHING;
  }

  @Override
  public BlockVisitor<NoPayload> open(WeightMoments weights) {
    LogitSweeper sweeper = new LogitSweeper(model, weights, Kernels.best());
    return BlockVisitor.changing(
        block -> {
          Logits logits = block.isStarted() ? Logits.from(block.locals) : sweeper.infer(block.rows);
          return block.with(sweeper.toBetas(logits, block.rows.size()), 0);
        });
  }
}
