/** One step of inference for any model, without Spark: the executors' half and the driver's. */
@NullMarked
package sparksvi.internal.engine;

import org.jspecify.annotations.NullMarked;
