/** Pipelines to copy. */
@NullMarked
package sparksvi.examples;

import org.jspecify.annotations.NullMarked;
