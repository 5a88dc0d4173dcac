/**
 * Estimators of the gradient of an expectation with respect to a family's parameters, and
 * antithetic samplers. Each estimator is a {@link sparksvi.gradient.GradientEstimator}, made by
 * {@link sparksvi.gradient.Pathwise}, {@link sparksvi.gradient.Rsvi}, {@link
 * sparksvi.gradient.Grep}, {@link sparksvi.gradient.ScoreFunction} or {@link
 * sparksvi.gradient.Advi}.
 */
@NullMarked
package sparksvi.gradient;

import org.jspecify.annotations.NullMarked;
