package sparksvi.internal.model;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.engine.rules.StepSchedule;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.posterior.LatentState;

/** A model whose rows are independent given its global latents. It is sent to every task. */
public interface BlockModel extends Serializable {
  List<LatentMatrix> globals();

  List<LatentMatrix> locals();

  LogJoint logJoint(Site[] globals, Kernels kernels);

  /** About how many multiply-adds of a dense product one row's gradient is worth. */
  double workPerRow(double entriesPerRow);

  /** Returns the model to differentiate once this part of a fit's steps, up to 1, is reached. */
  default BlockModel at(double progress) {
    return this;
  }

  /** The posterior's parameters for the globals, and for the locals of so many rows. */
  default double parameterCount(long rows) {
    return globals().stream().mapToDouble(LatentMatrix::parameterCount).sum()
        + rows * locals().stream().mapToDouble(LatentMatrix::parameterCount).sum();
  }

  /** The auto recipe's step size, which also infers new rows. */
  default StepSchedule autoSchedule() {
    return StepSchedule.CAUTIOUS;
  }

  /**
   * Whether the first global has a group for each column, and a block reads only the groups of the
   * columns in which it has entries. The others then need not be sent.
   */
  default boolean skipsEmptyColumns() {
    return false;
  }

  /** Returns a quicker way to a good posterior than gradient steps, if the model has one. */
  default Optional<WarmStart> warmStart(WarmStart.WarmStartSetup setup) {
    return Optional.empty();
  }

  /** Returns the way to fit rows that keep no latents, if the model has one. */
  default Optional<Streaming> streaming() {
    return Optional.empty();
  }

  /**
   * If the model's own starts end so near the optimum that full steps would only add noise, how
   * many of the stopping rule's cuts the steps begin with.
   */
  default int cutsAfterStart() {
    return 0;
  }

  /** The most floats that a pass of that warm start sends, or reports, for each weight. */
  default int warmStartFloats() {
    return 1;
  }

  /** The priors in force, if they are a factor model's. */
  default PriorValues priorValues() {
    return PriorValues.NONE;
  }

  /** Returns the model under the priors that its warm start chose, wherever the user set none. */
  default BlockModel withLearned(PriorValues learned) {
    return this;
  }

  /**
   * Returns the model less the factors that its priors switch off, which come last in each layer.
   * They are too small to change the others, so steps leave them out.
   */
  default BlockModel withoutIdleFactors() {
    return this;
  }

  /** Returns the start for those factors' latents, given the whole model's globals. */
  default IdleStart idleStart(LatentState[] globals) {
    return (locals, rows) -> {};
  }

  /** After each step, moves the globals back within whatever bounds the model keeps them in. */
  default void constrain(LatentState[] globals) {}

  /**
   * Describes the parts of the posterior that are too small a part of the ELBO for it to show their
   * progress. The sum of the changes in these numbers is the fraction of those parts that moved.
   */
  default List<Double> structure(LatentState[] globals) {
    return List.of();
  }

  /**
   * Returns a better start for new rows than {@link LatentMatrix#start}, given the globals'
   * posterior.
   *
   * @param transformsNormals whether that is in ADVI's families
   */
  default Optional<LocalStart> localStart(
      LatentState[] globals, boolean transformsNormals, Kernels kernels) {
    return Optional.empty();
  }

  /** Starts the locals of a block. A row's start depends on no other row. One thread's. */
  interface LocalStart {
    LatentState[] start(RowBlock rows);
  }

  /** Sets the idle factors of so many rows to suit their other factors. */
  interface IdleStart {
    void start(LatentState[] locals, int rows);
  }
}
