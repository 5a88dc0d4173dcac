/** One step of inference for any model, without Spark: the executors' half and the driver's. */
@Internal
@NullMarked
package sparksvi.step;

import org.jspecify.annotations.NullMarked;
import sparksvi.Internal;
