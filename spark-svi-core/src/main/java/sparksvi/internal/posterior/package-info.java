/**
 * Finds the posterior of a log joint, and checks it. {@link sparksvi.internal.posterior.Inference}
 * has the stages.
 */
@NullMarked
package sparksvi.internal.posterior;

import org.jspecify.annotations.NullMarked;
