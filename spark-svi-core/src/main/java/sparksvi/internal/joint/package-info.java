/** A log joint as a sum of terms over tables, with its gradient and curvature. */
@NullMarked
package sparksvi.internal.joint;

import org.jspecify.annotations.NullMarked;
