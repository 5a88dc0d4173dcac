/** A mixed model: from a formula and its rows to a model of the language, and back to R's names. */
@NullMarked
package sparksvi.internal.mixed;

import org.jspecify.annotations.NullMarked;
