/** Runs passes on Spark: packing, the exchange of messages and sums, placement and memory. */
@NullMarked
package sparksvi.internal.spark;

import org.jspecify.annotations.NullMarked;
