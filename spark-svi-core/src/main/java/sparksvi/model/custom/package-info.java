/**
 * How to add a model of your own: implement {@link sparksvi.model.custom.RowModel}, and fit it with
 * {@code sparksvi.ml.CustomEstimator}.
 */
@NullMarked
package sparksvi.model.custom;

import org.jspecify.annotations.NullMarked;
