/** The beta-gamma factorization. */
@NullMarked
package sparksvi.internal.models.betagamma;

import org.jspecify.annotations.NullMarked;
