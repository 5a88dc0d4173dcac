/**
 * A fitted model as one HTML page. Java gathers what there is to show as JSON, and the scripts
 * among this package's resources lay it out.
 */
@NullMarked
package sparksvi.internal.report;

import org.jspecify.annotations.NullMarked;
