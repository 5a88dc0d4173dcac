package sparksvi.internal.model;

import java.io.Serializable;

/**
 * How a gradient becomes a move: the rate times the smoothed gradient, over a floor plus the root
 * of the gradient's running mean square. The papers' step size and Adam are both of this form.
 *
 * @param stepSize eta
 * @param decay the rate is eta (step + delay)^-decay
 * @param forgetting the weight of the newest gradient in the mean square
 * @param startsAtZero whether the mean square grows from zero, as in the papers, rather than being
 *     corrected for that
 * @param momentum the weight of the past in the smoothed gradient
 */
public record StepSchedule(
    double stepSize,
    double decay,
    int delay,
    double floor,
    double forgetting,
    boolean startsAtZero,
    double momentum,
    Damping damping,
    Ramps ramps)
    implements Serializable {
  /** What each of the stopping rule's cuts multiplies the step size by. */
  public static final double CUT = 0.3;

  /**
   * How a location's move shrinks as its posterior's concentration c grows. A damped move is also
   * bounded, in log coordinates to a factor of e.
   */
  public enum Damping {
    NONE,
    /** By (1 + c)^(-1/4), for posteriors that have far to travel once they are narrow. */
    LIGHT,
    /** By (1 + c)^(-1/2), which measures the move in posterior standard deviations. */
    FULL
  }

  /**
   * How the rate of the globals rises from zero as a fit starts, and falls back as it ends.
   *
   * @param warmUp in steps
   * @param cooldown as a part of all the steps
   */
  public record Ramps(int warmUp, double cooldown) implements Serializable {
    public static final Ramps NONE = new Ramps(0, 0);
  }

  /** The step size of the G-REP and RSVI papers. */
  public static StepSchedule paper(double stepSize) {
    return new StepSchedule(stepSize, 0.5 - 1e-16, 0, 1, 0.1, true, 0, Damping.NONE, Ramps.NONE);
  }

  /** The papers' step size for log coordinates, which starts as if it had taken some steps. */
  public static StepSchedule auto(double stepSize, int delay, Damping damping) {
    return new StepSchedule(stepSize, 0.5, delay, 1, 0.1, false, 0, damping, Ramps.NONE);
  }

  /** Kingma and Ba, "Adam: A Method for Stochastic Optimization". */
  public static StepSchedule adam(double stepSize, Damping damping) {
    return new StepSchedule(stepSize, 0, 0, 1e-8, 0.001, false, 0.9, damping, Ramps.NONE);
  }

  public StepSchedule withStepSize(double eta) {
    return new StepSchedule(
        eta, decay, delay, floor, forgetting, startsAtZero, momentum, damping, ramps);
  }

  public StepSchedule withRamps(Ramps value) {
    return new StepSchedule(
        stepSize, decay, delay, floor, forgetting, startsAtZero, momentum, damping, value);
  }

  /** The rate with its ramps, in a fit that ends with {@code lastStep}. */
  public double rate(int step, int lastStep) {
    double rising = step / (ramps.warmUp() + 1.0);
    double falling = (lastStep - step + 1.0) / (ramps.cooldown() * lastStep);
    return rate(step) * Math.min(1, Math.min(rising, falling));
  }

  /** The rate at a step, counted from 1. */
  public double rate(int step) {
    return stepSize * Math.pow((double) step + delay, -decay);
  }

  /** How many running averages a parameter needs. */
  public int averages() {
    return momentum > 0 ? 2 : 1;
  }
}
