/** The model language: its saved steps, their shapes and distributions, and their formulas. */
@NullMarked
package sparksvi.internal.language;

import org.jspecify.annotations.NullMarked;
