/** What a fit asks of its rows: a pass over their blocks, with a message out and sums back. */
@NullMarked
package sparksvi.internal.pass;

import org.jspecify.annotations.NullMarked;
