package sparksvi.internal.model.poisson;

import java.util.Iterator;
import sparksvi.internal.model.Block;
import sparksvi.internal.model.Pass;
import sparksvi.internal.model.Payload;
import sparksvi.internal.model.Sums;

/**
 * Shares its rows' counts among the factors from scratch, and reports the columns' counts. It
 * reports the tokens' log probability in place of an ELBO.
 */
record CountingPass(Factorization model, int round)
    implements Pass<SweptWeights, Payload.OneArray> {
  @Override
  public String description() {
    return "counting round " + round;
  }

  @Override
  public SweptWeights readMessage(Iterator<float[]> arrays) {
    return SweptWeights.read(arrays);
  }

  @Override
  public Payload.OneArray readSums(Iterator<float[]> arrays) {
    return new Payload.OneArray(arrays.next());
  }

  @Override
  public BlockVisitor<Payload.OneArray> open(SweptWeights weights) {
    QuickCounter counter = new QuickCounter(model, weights);
    float[] working = weights.working();
    float[] counts = new float[working.length];
    return new BlockVisitor<>() {
      private long rows;

      @Override
      public Block visit(Block block) {
        counter.count(block.rows, counts);
        rows += block.rows.size();
        return block;
      }

      @Override
      public Sums<Payload.OneArray> close() {
        for (int i = 0; i < counts.length; i++) {
          counts[i] *= working[i];
        }
        return new Sums<>(new Payload.OneArray(counts), rows, counter.logProbability());
      }
    };
  }
}
