package sparksvi.internal.spec;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.ColumnInfo;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.Domain;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.engine.MethodOptions;
import sparksvi.internal.engine.rules.StepHints;
import sparksvi.internal.engine.rules.StepSchedule;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.score.OutputColumn;
import sparksvi.internal.score.RowSampler;
import sparksvi.internal.spark.BatchPlan;

/** A kind of model with its settings, before any data is seen. A stage makes one of its Params. */
public interface ModelSpec {
  Domain domain();

  /** Settles whatever the settings leave to the input's columns, before a model is made. */
  default ModelSpec forColumns(ColumnInfo columns) {
    return this;
  }

  BlockModel model(DataShape data);

  /** The output columns that are wanted, for data of this many columns, or -1 if unknown. */
  List<OutputColumn> outputs(int columns);

  /**
   * Its schedule is {@link BlockModel#autoSchedule} for any data. A warm start that leaves the
   * steps little to do is told by {@link BlockModel#cutsAfterStart} instead.
   */
  default StepHints stepHints() {
    return StepHints.of(StepSchedule.CAUTIOUS);
  }

  default FitMethod method(MethodOptions options) {
    return options.resolve(stepHints());
  }

  /** Whether the step size follows a schedule that is made to end with the last step. */
  default boolean isScheduled() {
    return false;
  }

  /** How many times longer than usual the stopping rule should wait for a gain. */
  default double patience(MethodOptions options) {
    return isScheduled() ? 1 : options.patience(stepHints());
  }

  /**
   * The largest entry that a row may have.
   *
   * @param fitted the training data, or null until it has been read
   */
  default double maxValue(@Nullable DataShape fitted) {
    return Double.POSITIVE_INFINITY;
  }

  /** Whether a fit should take the model's {@link BlockModel#streaming} way. */
  default boolean streams(DataShape data, MethodOptions options) {
    return false;
  }

  /** Divides the rows, as {@link BatchPlan#choose} does. */
  default BatchPlan plan(DataShape data, int cores, int partitions, double batchFraction) {
    return BatchPlan.choose(model(data), data, cores, partitions, batchFraction);
  }

  /**
   * The most steps that a fit may take when the user sets no limit, if that is under {@code
   * maxIter}.
   */
  default long maxDefaultSteps(BatchPlan plan) {
    return Long.MAX_VALUE;
  }

  /** Returns a suggestion for a better fit to such data, if there is one. */
  default Optional<String> advice(DataShape data) {
    return Optional.empty();
  }

  /** Returns the way to draw new rows, if the model has one. */
  default Optional<RowSampler> sampler() {
    return Optional.empty();
  }
}
