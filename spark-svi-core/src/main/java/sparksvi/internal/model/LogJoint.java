package sparksvi.internal.model;

import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.RowBlock;

/**
 * A model's log joint under one draw of its global latents, leaving out each latent's own {@link
 * LatentMatrix#prior}. One instance serves one thread, for any number of blocks.
 */
public interface LogJoint {
  /**
   * Adds a block's gradients to the sites of its local latents and of the globals.
   *
   * @param rowValues if given, each row's log joint is added to it and wanted terms are filled in
   * @param key keys any noise that the model draws for itself
   */
  void add(RowBlock rows, Site[] locals, double @Nullable [] rowValues, long key);

  /** Completes the global sites after the last block. */
  default void finish() {}
}
