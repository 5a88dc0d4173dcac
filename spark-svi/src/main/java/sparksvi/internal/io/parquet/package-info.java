/** Parquet files of vectors or arrays. */
@NullMarked
package sparksvi.internal.io.parquet;

import org.jspecify.annotations.NullMarked;
