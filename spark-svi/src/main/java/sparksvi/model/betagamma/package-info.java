/** The beta-gamma factorization. */
@Internal
@NullMarked
package sparksvi.model.betagamma;

import org.jspecify.annotations.NullMarked;
import sparksvi.Internal;
