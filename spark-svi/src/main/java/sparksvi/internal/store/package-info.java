/** Writes and reads saved models and checkpoints. */
@NullMarked
package sparksvi.internal.store;

import org.jspecify.annotations.NullMarked;
