/** What every layer shares: the bad-input error and the marker for internals. */
@NullMarked
package sparksvi;

import org.jspecify.annotations.NullMarked;
