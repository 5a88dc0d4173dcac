package sparksvi.internal.pass;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.LongFunction;
import java.util.function.UnaryOperator;

/**
 * The executors' half of one job: a visit to the blocks of each partition. A pass is small and goes
 * with the task. Whatever is large comes in the message, which is broadcast and must not be
 * changed.
 *
 * @param <M> the message, a {@link Payload}
 * @param <S> the payload that each task reports, which is added up over the tasks
 */
public interface Pass<M, S> extends Serializable {
  /** Names the job in Spark's UI. */
  String description();

  BlockVisitor<S> open(M message);

  /** Runs the pass on this thread, and replaces each of the blocks with its next state. */
  default Sums<S> runOver(Block[] blocks, M message) {
    BlockVisitor<S> visitor = open(message);
    Arrays.setAll(blocks, block -> visitor.visit(blocks[block]));
    return visitor.close();
  }

  /** One task's work. */
  interface BlockVisitor<S> {
    int ALL_BATCHES = Integer.MAX_VALUE;

    /** Returns the block's next state, or the block itself to leave it alone. */
    Block visit(Block block);

    Sums<S> close();

    /** Visits only the first minibatches, and tells the report how many rows they had. */
    static <S> BlockVisitor<S> over(
        int batches, UnaryOperator<Block> visit, LongFunction<Sums<S>> report) {
      return new BlockVisitor<>() {
        private long rows;

        @Override
        public Block visit(Block block) {
          if (block.batch >= batches) {
            return block;
          }
          rows += block.rows.size();
          return visit.apply(block);
        }

        @Override
        public Sums<S> close() {
          return report.apply(rows);
        }
      };
    }
  }

  /** Runs passes over some blocks of a fit. */
  interface Runner {
    /** Visits each block, and returns the total of the tasks' sums. */
    <M, S> Sums<S> run(Pass<M, S> pass, M message);
  }

  /** Readies a task to visit its blocks. */
  interface Opener<M, S> extends Serializable {
    BlockVisitor<S> open(M message);
  }

  /** A pass that needs no class of its own. */
  record NamedPass<M, S>(String description, Opener<M, S> opener) implements Pass<M, S> {
    @Override
    public BlockVisitor<S> open(M message) {
      return opener.open(message);
    }
  }

  /** Readies a task to change its blocks. */
  interface Change<M> extends Serializable {
    UnaryOperator<Block> open(M message);
  }

  /** A pass that changes blocks, and has nothing to report. */
  record ChangePass<M>(String description, Change<M> change) implements Pass<M, NoPayload> {
    @Override
    public BlockVisitor<NoPayload> open(M message) {
      Sums<NoPayload> nothing = new Sums<>(NoPayload.NOTHING, 0, 0);
      return BlockVisitor.over(BlockVisitor.ALL_BATCHES, change.open(message), rows -> nothing);
    }
  }
}
