/** A fitted model as a plain value, and what infers, scores and reads with it. */
@NullMarked
package sparksvi.internal.fitted;

import org.jspecify.annotations.NullMarked;
