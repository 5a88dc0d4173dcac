/** Saved models and checkpoints on Hadoop's file systems, with the training rows' latents. */
@NullMarked
package sparksvi.internal.store;

import org.jspecify.annotations.NullMarked;
