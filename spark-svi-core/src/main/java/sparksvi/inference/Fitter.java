package sparksvi.inference;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import sparksvi.BadInputException;
import sparksvi.internal.kernel.Require;
import sparksvi.math.RandomStream;
import sparksvi.optim.Adam;
import sparksvi.optim.StepRule;

/**
 * Maximizes a {@link Problem}'s ELBO by a fixed number of stochastic gradient steps. The same
 * settings and problem give the same fit.
 */
public final class Fitter {
  private long seed;
  private int numSteps = 2000;
  private int numDraws = 8;
  private int controlVariateDraws;
  private StepRule stepRule = new Adam(0.1, 0.9, 0.95);
  private double cooldown = 0.7;

  /** Sets the seed of the draws. The default is 0. */
  public Fitter setSeed(long value) {
    seed = value;
    return this;
  }

  /** Sets the number of steps. The default is 2,000. */
  public Fitter setNumSteps(int value) {
    numSteps = Require.atLeast("numSteps", 1, value);
    return this;
  }

  /** Sets the number of draws whose gradients each step averages. The default is 8. */
  public Fitter setNumDraws(int value) {
    numDraws = Require.atLeast("numDraws", 1, value);
    return this;
  }

  /**
   * Sets the number of further draws from which each step fits control variates to the correction
   * terms. The score-function estimator needs them, and RSVI and G-REP gain from them. The default
   * is 0, for none.
   */
  public Fitter setControlVariateDraws(int value) {
    controlVariateDraws = Require.atLeast("controlVariateDraws", 0, value);
    return this;
  }

  /**
   * Sets the step rule. The default is Adam with rate 0.1 and decays 0.9 and 0.95. The short memory
   * lets it forget the huge gradients of a distant start.
   */
  public Fitter setStepRule(StepRule value) {
    stepRule = Objects.requireNonNull(value, "stepRule");
    return this;
  }

  /**
   * Sets the last fraction of the steps, over which they shrink linearly to nothing so that the
   * noise averages out. The default is 0.7; 0 leaves the rule as it is.
   */
  public Fitter setCooldown(double value) {
    if (!(value >= 0 && value <= 1)) {
      throw new BadInputException("cooldown must lie in [0, 1], but is " + value);
    }
    cooldown = value;
    return this;
  }

  /** Estimates the ELBO and its gradient at the problem's starting point, as a first step would. */
  public ElboEstimate estimate(Problem problem) {
    Objective objective = problem.objective();
    return estimateAt(objective, objective.start(), 0);
  }

  /**
   * Fits the problem, which stays as it was.
   *
   * @throws BadInputException with the step, if a term or a parameter stops being finite
   */
  public Fit fit(Problem problem) {
    Objective objective = problem.objective();
    List<LatentPosterior<?>> factors = new ArrayList<>(objective.start());
    List<StepRule.Run> rules = factors.stream().map(f -> f.start(stepRule)).toList();
    double[] trace = new double[numSteps];
    for (int step = 0; step < numSteps; step++) {
      double share = Math.min(1, (numSteps - step) / (cooldown * numSteps));
      try {
        ElboEstimate estimate = estimateAt(objective, factors, step);
        trace[step] = estimate.value();
        factors.replaceAll(
            f -> f.step(estimate.gradient(f.latent()), rules.get(f.latent().index), share));
      } catch (BadInputException e) {
        String remedy = step == 0 ? "" : ". If the fit has diverged, lower the step size";
        throw new BadInputException("At step " + (step + 1) + ": " + e.getMessage() + remedy, e);
      }
    }
    return new Fit(objective, factors, trace);
  }

  private ElboEstimate estimateAt(Objective objective, List<LatentPosterior<?>> factors, int step) {
    return objective.estimate(factors, numDraws, controlVariateDraws, RandomStream.of(seed, step));
  }
}
