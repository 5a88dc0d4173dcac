/** The posterior families over tiles of floats, and the gradient estimators that draw from them. */
@NullMarked
package sparksvi.internal.family;

import org.jspecify.annotations.NullMarked;
