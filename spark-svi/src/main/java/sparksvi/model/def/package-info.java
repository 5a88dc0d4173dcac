/** The sparse gamma deep exponential family. */
@Internal
@NullMarked
package sparksvi.model.def;

import org.jspecify.annotations.NullMarked;
import sparksvi.Internal;
