/** The mean-field families over tiles of floats, with one class for each. */
@NullMarked
package sparksvi.internal.posterior;

import org.jspecify.annotations.NullMarked;
