/** A model of the language from its data to its fit, and all that is done with that fit. */
@NullMarked
package sparksvi.internal.bayes;

import org.jspecify.annotations.NullMarked;
