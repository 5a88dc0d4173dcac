/** Step sizes over tiles of floats, and the rule that ends a fit. */
@Internal
@NullMarked
package sparksvi.optim.batch;

import org.jspecify.annotations.NullMarked;
import sparksvi.Internal;
