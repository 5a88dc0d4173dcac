/** A fitted model as a plain value, and what infers, scores, reads, saves and loads it. */
@NullMarked
package sparksvi.internal.fitted;

import org.jspecify.annotations.NullMarked;
