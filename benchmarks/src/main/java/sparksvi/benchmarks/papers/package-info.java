/** The papers' experiments, one main class each. Each writes a table and a plot. */
@NullMarked
package sparksvi.benchmarks.papers;

import org.jspecify.annotations.NullMarked;
