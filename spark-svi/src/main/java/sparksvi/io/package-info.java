/** Reads users' files as they are. {@link sparksvi.io.MatrixReader} is the way in. */
@NullMarked
package sparksvi.io;

import org.jspecify.annotations.NullMarked;
