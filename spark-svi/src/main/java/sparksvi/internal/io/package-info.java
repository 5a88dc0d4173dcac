/**
 * Tells an input's format. Each family of formats has a package below this one.
 *
 * <p>The driver looks only at the head of the input, to settle its format and layout. Executors
 * then parse splits of it into compact blocks of rows, which one job checks, counts and caches.
 */
@NullMarked
package sparksvi.internal.io;

import org.jspecify.annotations.NullMarked;
