package sparksvi.internal.engine;

import java.util.List;
import sparksvi.internal.model.Block;
import sparksvi.internal.model.Pass;
import sparksvi.internal.model.Payload;
import sparksvi.internal.model.Sums;

/**
 * Runs passes on threads of this JVM, one for each partition. Fits never use it: it lets tests and
 * benchmarks take the very same step without Spark.
 */
public final class InProcessRunner implements Pass.Runner {
  private final List<Block[]> partitions;

  /** Replaces the blocks in these arrays as passes run. */
  public InProcessRunner(List<Block[]> partitions) {
    this.partitions = partitions;
  }

  @Override
  public <M extends Payload, S extends Payload> Sums<S> run(Pass<M, S> pass, M message) {
    List<Sums<S>> parts =
        partitions.parallelStream()
            .map(
                blocks -> {
                  Pass.BlockVisitor<S> visitor = pass.open(message);
                  for (int i = 0; i < blocks.length; i++) {
                    blocks[i] = visitor.visit(blocks[i]);
                  }
                  return visitor.close();
                })
            .toList();
    return parts.stream().reduce(Sums::absorb).orElseThrow();
  }
}
