/**
 * A fitted model at work on new rows: inference, output columns, held-out scores and samples, and
 * the reading of its factors.
 */
@NullMarked
package sparksvi.internal.score;

import org.jspecify.annotations.NullMarked;
