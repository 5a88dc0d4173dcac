package sparksvi.ml;

import java.io.Serializable;

/**
 * How well a {@link FittedMixedModel} predicts some rows. Errors are on the scale of the formula's
 * left side, which for a binomial is the share of successes. A weight that repeats a row in a fit
 * repeats it here. A score that does not suit the family is NaN.
 *
 * @param rows those that were scored
 * @param droppedRows those with a missing value, a weight of 0 or no trials
 * @param logDensity the log predictive density of a row's response, on average. Higher is better.
 * @param rSquared the share of the responses' variance that the predictions explain
 * @param coverage the share of responses within their intervals. For counts it exceeds the Param
 *     {@code coverage}, since an interval includes its ends.
 * @param accuracy for a binomial, the share of trials with the more probable outcome
 * @param auc for a binomial, how often a success is predicted higher than a failure
 * @param poissonDeviance for the two families of counts, its mean
 */
public record MixedEvaluation(
    long rows,
    long droppedRows,
    double logDensity,
    double rmse,
    double meanAbsoluteError,
    double rSquared,
    double coverage,
    double accuracy,
    double auc,
    double poissonDeviance)
    implements Serializable {}
