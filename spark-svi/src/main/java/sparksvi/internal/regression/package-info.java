/** A frame's columns as a formula reads them, and a mixed model's fit and predictions on them. */
@NullMarked
package sparksvi.internal.regression;

import org.jspecify.annotations.NullMarked;
