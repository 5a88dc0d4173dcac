/** The language in which to write a model of your own. Start at {@link ModelSpec}. */
@NullMarked
package sparksvi.model;

import org.jspecify.annotations.NullMarked;
