/** What a model supplies: its latents, and the log joint of a block of rows with its gradient. */
@NullMarked
package sparksvi.internal.model;

import org.jspecify.annotations.NullMarked;
