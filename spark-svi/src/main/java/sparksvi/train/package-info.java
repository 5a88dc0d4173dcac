/** The distributed loop: packing, broadcast, aggregation, recovery and checkpoints. */
@Internal
@NullMarked
package sparksvi.train;

import org.jspecify.annotations.NullMarked;
import sparksvi.Internal;
