/** Finds the posterior of a log joint with a full covariance, and says whether to trust it. */
@NullMarked
package sparksvi.internal.posterior;

import org.jspecify.annotations.NullMarked;
