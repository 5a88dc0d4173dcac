/** Runs a user's own model. */
@NullMarked
package sparksvi.internal.model.custom;

import org.jspecify.annotations.NullMarked;
