/** The {@code svi} command line. Its flags are a promise; its classes are not. */
@Internal
@NullMarked
package sparksvi.cli;

import org.jspecify.annotations.NullMarked;
import sparksvi.Internal;
