/** Raw text. */
@NullMarked
package sparksvi.internal.io.text;

import org.jspecify.annotations.NullMarked;
