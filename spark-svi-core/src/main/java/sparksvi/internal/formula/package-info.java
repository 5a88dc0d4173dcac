/** R's formulas: their syntax and terms, and the coding of a row as one of a design matrix. */
@NullMarked
package sparksvi.internal.formula;

import org.jspecify.annotations.NullMarked;
