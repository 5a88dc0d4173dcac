/**
 * Everything in and below this package may change in any release. What is public here is so only
 * for the other packages of this library.
 */
@NullMarked
package sparksvi.internal;

import org.jspecify.annotations.NullMarked;
