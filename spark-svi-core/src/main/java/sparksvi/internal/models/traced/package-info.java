/**
 * Runs a traced model on blocks of rows, for the engine that fits the built-in models.
 *
 * <p>Nearly everything is a {@link CellMap}: a formula of the language, worked out over a grid of
 * cells whose inputs are stretched variables, the data, or products. The products are formed a
 * strip at a time, so a likelihood is fused with them whatever its formula. Only {@link PoissonSum}
 * has a density of its own, since it visits no zero of the data.
 */
@NullMarked
package sparksvi.internal.models.traced;

import org.jspecify.annotations.NullMarked;
