package sparksvi.internal.model;

import java.io.Serializable;
import java.util.Iterator;
import java.util.function.UnaryOperator;
import sparksvi.internal.model.Payload.NoPayload;

/**
 * The executors' half of one job: a visit to the blocks of each partition. A pass is small and goes
 * with the task. Whatever is large comes in the message, which is broadcast and must not be
 * changed.
 *
 * @param <M> the message
 * @param <S> the arrays that each task reports, which are added up over the tasks
 */
public interface Pass<M extends Payload, S extends Payload> extends Serializable {
  /** Names the job in Spark's UI. */
  String description();

  BlockVisitor<S> open(M message);

  /** The inverse of the message's {@link Payload#arrays}. */
  M readMessage(Iterator<float[]> arrays);

  /** The inverse of the sums' {@link Payload#arrays}. */
  S readSums(Iterator<float[]> arrays);

  /** One task's work. */
  interface BlockVisitor<S extends Payload> {
    /** Returns the block's next state, or the block itself to leave it alone. */
    Block visit(Block block);

    Sums<S> close();

    /** Returns a visitor that has nothing to report. */
    static BlockVisitor<NoPayload> changing(UnaryOperator<Block> change) {
      return new BlockVisitor<>() {
        @Override
        public Block visit(Block block) {
          return change.apply(block);
        }

        @Override
        public Sums<NoPayload> close() {
          return new Sums<>(NoPayload.NOTHING, 0, 0);
        }
      };
    }
  }

  /** Runs passes over all the blocks of a fit. */
  interface Runner {
    /** Replaces each block with its next state, and returns the total of the tasks' sums. */
    <M extends Payload, S extends Payload> Sums<S> run(Pass<M, S> pass, M message);
  }
}
