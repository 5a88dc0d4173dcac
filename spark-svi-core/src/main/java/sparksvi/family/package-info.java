/**
 * Variational families: immutable distributions that draw, and that know their entropy and, where
 * it has a closed form, their KL divergence. Draws are on the {@link sparksvi.family.Link} scale.
 */
@NullMarked
package sparksvi.family;

import org.jspecify.annotations.NullMarked;
