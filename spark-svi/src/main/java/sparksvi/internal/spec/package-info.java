/** What a stage asks of a kind of model. Each model has one implementation, in its own package. */
@NullMarked
package sparksvi.internal.spec;

import org.jspecify.annotations.NullMarked;
