/** The sparse gamma deep exponential family. */
@NullMarked
package sparksvi.internal.model.def;

import org.jspecify.annotations.NullMarked;
