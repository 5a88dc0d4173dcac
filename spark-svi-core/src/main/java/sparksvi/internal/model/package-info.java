/** What a model is: its latents, the log joint of a block of rows, and the recipe that fits it. */
@NullMarked
package sparksvi.internal.model;

import org.jspecify.annotations.NullMarked;
