/** A command's standard streams and signals. */
@Internal
@NullMarked
package sparksvi.cli.terminal;

import org.jspecify.annotations.NullMarked;
import sparksvi.Internal;
