/** Seeded random streams. */
@NullMarked
package sparksvi.math;

import org.jspecify.annotations.NullMarked;
