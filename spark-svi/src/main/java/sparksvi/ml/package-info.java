/**
 * The MLlib stages: what users import. Start with {@link sparksvi.ml.SparseGammaDEF} or {@link
 * sparksvi.ml.BetaGammaFactorization}.
 *
 * @serial exclude
 */
@NullMarked
package sparksvi.ml;

import org.jspecify.annotations.NullMarked;
