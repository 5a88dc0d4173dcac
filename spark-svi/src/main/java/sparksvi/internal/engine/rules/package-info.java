/** The step size, and the rule that ends a fit. */
@NullMarked
package sparksvi.internal.engine.rules;

import org.jspecify.annotations.NullMarked;
