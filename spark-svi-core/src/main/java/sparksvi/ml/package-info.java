/**
 * What users import. The MLlib stages, such as {@code SparseGammaDEF}, are in spark-svi. {@link
 * sparksvi.ml.LocalModel} and the results that it shares with them are in spark-svi-core, and need
 * no Spark.
 *
 * @serial exclude
 */
@NullMarked
package sparksvi.ml;

import org.jspecify.annotations.NullMarked;
