/** What Spark SQL reads: Parquet files, Delta folders, the catalog's tables and DataFrames. */
@NullMarked
package sparksvi.internal.io.parquet;

import org.jspecify.annotations.NullMarked;
