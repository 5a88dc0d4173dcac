package sparksvi.internal.posterior;

import org.jspecify.annotations.Nullable;
import sparksvi.internal.joint.Arrow;

/**
 * A value of the outer coordinates, with a Gaussian from which to start the inner ones.
 *
 * @param mean of all the coordinates
 * @param precision of the inner ones. Without one, the curvature at the mean serves.
 */
@SuppressWarnings("ArrayRecordComponent")
record Guess(double[] mean, @Nullable Arrow precision) {}
