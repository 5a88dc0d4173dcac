package sparksvi.internal.pass;

import java.io.Serializable;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.family.LatentState;

/**
 * Rows with the state of their local latents. The two are one object so that they can never be
 * mismatched. A block never changes: a step returns a new one that shares the rows.
 */
public final class Block implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The headers and references of the rows, or of one state. */
  private static final int OVERHEAD_BYTES = 160;

  public final RowBlock rows;

  /** The minibatch to which the rows belong. */
  public final int batch;

  /** One state for each local latent; empty until the block is first visited. */
  public final LatentState[] locals;

  /** The gradient steps that the locals have taken. */
  public final int steps;

  public Block(RowBlock rows, int batch) {
    this(rows, batch, new LatentState[0], 0);
  }

  private Block(RowBlock rows, int batch, LatentState[] locals, int steps) {
    this.rows = rows;
    this.batch = batch;
    this.locals = locals;
    this.steps = steps;
  }

  public boolean isStarted() {
    return locals.length > 0;
  }

  /** Returns about how much memory the block holds. */
  public long heapBytes() {
    long bytes = OVERHEAD_BYTES + rows.arrayBytes();
    for (LatentState local : locals) {
      bytes += OVERHEAD_BYTES + (long) local.parameters.length * local.length() * Float.BYTES;
      for (float[] memory : local.memory) {
        bytes += (long) memory.length * Float.BYTES;
      }
    }
    return bytes;
  }

  public Block with(LatentState[] locals, int steps) {
    return new Block(rows, batch, locals, steps);
  }
}
