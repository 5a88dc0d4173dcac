/** The loop of a fit, which drives the runner, recovers from its losses and takes checkpoints. */
@NullMarked
package sparksvi.internal.train;

import org.jspecify.annotations.NullMarked;
