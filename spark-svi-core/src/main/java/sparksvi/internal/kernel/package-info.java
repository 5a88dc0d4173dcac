/** Special functions, and array kernels in a scalar and a vector form. */
@NullMarked
package sparksvi.internal.kernel;

import org.jspecify.annotations.NullMarked;
