/** The gradient estimators over tiles of floats, as training uses them. */
@Internal
@NullMarked
package sparksvi.gradient.batch;

import org.jspecify.annotations.NullMarked;
import sparksvi.Internal;
