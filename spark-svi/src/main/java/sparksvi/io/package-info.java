/**
 * Reads users' files as they are. {@link sparksvi.io.MatrixReader} is the way in.
 *
 * <p>The driver looks only at the head of the input, to settle its format and layout. Executors
 * then parse splits of it into compact blocks of rows, which one job checks, counts and caches.
 */
@NullMarked
package sparksvi.io;

import org.jspecify.annotations.NullMarked;
