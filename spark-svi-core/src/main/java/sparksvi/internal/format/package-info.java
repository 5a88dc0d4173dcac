/** The files of a saved model or a checkpoint, and the migration of earlier ones. */
@NullMarked
package sparksvi.internal.format;

import org.jspecify.annotations.NullMarked;
