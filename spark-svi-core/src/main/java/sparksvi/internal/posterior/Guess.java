package sparksvi.internal.posterior;

import org.jspecify.annotations.Nullable;

/**
 * A value of the outer coordinates, with a Gaussian from which to start the inner ones.
 *
 * @param mean of all the coordinates
 * @param like whose precision the inner ones take. Without one, the curvature at the mean serves.
 */
@SuppressWarnings("ArrayRecordComponent")
record Guess(double[] mean, @Nullable Conditional like) {}
