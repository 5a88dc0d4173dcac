/** Rows of data, and what is known of them as a whole. */
@NullMarked
package sparksvi.internal.data;

import org.jspecify.annotations.NullMarked;
