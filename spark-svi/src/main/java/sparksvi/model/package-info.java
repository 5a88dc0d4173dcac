/** What a model supplies: its latents, and the log joint of a block of rows with its gradient. */
@Internal
@NullMarked
package sparksvi.model;

import org.jspecify.annotations.NullMarked;
import sparksvi.Internal;
