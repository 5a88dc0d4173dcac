/**
 * The phases of every fit, over rows that something else holds, and the rule that stops the steps.
 */
@NullMarked
package sparksvi.internal.fit;

import org.jspecify.annotations.NullMarked;
