/** Records in lines of text: delimited tables, and tagged references. */
@NullMarked
package sparksvi.internal.io.table;

import org.jspecify.annotations.NullMarked;
