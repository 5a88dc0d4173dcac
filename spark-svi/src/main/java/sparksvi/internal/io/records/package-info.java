/** Named fields, as tables, JSON Lines, Parquet and DataFrames all have them. */
@NullMarked
package sparksvi.internal.io.records;

import org.jspecify.annotations.NullMarked;
