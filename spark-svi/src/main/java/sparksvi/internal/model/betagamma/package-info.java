/** The beta-gamma factorization. */
@NullMarked
package sparksvi.internal.model.betagamma;

import org.jspecify.annotations.NullMarked;
