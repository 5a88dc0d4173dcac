/** The papers' experiments, one main class each. Each writes a table and a plot. */
@NullMarked
package sparksvi.examples.papers;

import org.jspecify.annotations.NullMarked;
