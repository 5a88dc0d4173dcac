/**
 * The list of the models, and the view that the command line and the report have of their stages.
 */
@NullMarked
package sparksvi.internal.stage;

import org.jspecify.annotations.NullMarked;
