/** Pipelines to copy, and the tables and plots that the experiments and benchmarks write. */
@NullMarked
package sparksvi.examples;

import org.jspecify.annotations.NullMarked;
