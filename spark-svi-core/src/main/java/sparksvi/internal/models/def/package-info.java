/** The sparse gamma deep exponential family. */
@NullMarked
package sparksvi.internal.models.def;

import org.jspecify.annotations.NullMarked;
