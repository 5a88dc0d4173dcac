package sparksvi.internal.joint;

import java.io.Serializable;

/**
 * Where the log joint is averaged: at one value of the outer coordinates, over a Gaussian of the
 * inner ones.
 *
 * @param mean of all the coordinates
 * @param covariance of the inner ones
 */
@SuppressWarnings("ArrayRecordComponent")
public record Spot(double[] mean, Arrow covariance) implements Serializable {}
