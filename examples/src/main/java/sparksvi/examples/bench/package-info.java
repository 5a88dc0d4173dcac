/** Benchmarks that scripts/bench runs. Each prints one JSON object. */
@NullMarked
package sparksvi.examples.bench;

import org.jspecify.annotations.NullMarked;
