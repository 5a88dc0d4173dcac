/** The programs that scripts/bench runs. They use only the public API, and print JSON. */
@NullMarked
package sparksvi.benchmarks;

import org.jspecify.annotations.NullMarked;
