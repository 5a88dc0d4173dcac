/**
 * Formulas of one row's numbers, their derivatives, and programs that run them on whole columns.
 */
@NullMarked
package sparksvi.internal.graph;

import org.jspecify.annotations.NullMarked;
