/** A model of the language with its posterior: fitting, summaries, predictions and files. */
@NullMarked
package sparksvi.internal.bayes;

import org.jspecify.annotations.NullMarked;
