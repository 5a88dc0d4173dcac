/** Runs a user's own model. */
@NullMarked
package sparksvi.internal.models.custom;

import org.jspecify.annotations.NullMarked;
