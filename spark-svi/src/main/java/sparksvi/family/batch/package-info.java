/** The mean-field families over tiles of floats, as training uses them. */
@Internal
@NullMarked
package sparksvi.family.batch;

import org.jspecify.annotations.NullMarked;
import sparksvi.Internal;
