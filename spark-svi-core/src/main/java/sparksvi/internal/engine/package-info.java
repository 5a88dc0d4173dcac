/** One gradient step for any model: the executors' half and the driver's. */
@NullMarked
package sparksvi.internal.engine;

import org.jspecify.annotations.NullMarked;
