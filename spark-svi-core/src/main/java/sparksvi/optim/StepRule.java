package sparksvi.optim;

/** The settings of a rule that turns noisy gradients into ascent steps, parameter by parameter. */
@FunctionalInterface
public interface StepRule {
  /** One run of a rule, which remembers the gradients so far. */
  @FunctionalInterface
  interface Run {
    /** Returns what to add to the parameters, given the next gradient. */
    double[] step(double[] gradient);
  }

  /** Starts a run over {@code size} parameters. */
  Run start(int size);
}
