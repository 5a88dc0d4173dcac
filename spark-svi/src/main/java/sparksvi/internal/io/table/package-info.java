/** Delimited tables. */
@NullMarked
package sparksvi.internal.io.table;

import org.jspecify.annotations.NullMarked;
