/** Random streams, special functions and array kernels. Nothing here needs Spark. */
@NullMarked
package sparksvi.math;

import org.jspecify.annotations.NullMarked;
