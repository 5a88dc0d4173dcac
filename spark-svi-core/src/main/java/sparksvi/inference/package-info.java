/**
 * Variational inference in one thread of one JVM, for any differentiable log density. Describe a
 * {@link sparksvi.inference.Problem} and hand it to a {@link sparksvi.inference.Fitter}.
 */
@NullMarked
package sparksvi.inference;

import org.jspecify.annotations.NullMarked;
