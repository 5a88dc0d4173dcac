package sparksvi.ml;

import java.io.Serializable;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.engine.InferencePass;
import sparksvi.internal.engine.LocalInference;
import sparksvi.internal.model.Block;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.spark.RowCheck;

/** A fitted model at work on new rows, in one task. */
final class Scorer {
  /** What a task needs to make a scorer. */
  record Source(
      BlockModel model,
      FitMethod method,
      Broadcast<float[][]> weights,
      int columns,
      int steps,
      RowCheck check)
      implements Serializable {
    /**
     * Checks and converts a row, or returns null to skip it.
     *
     * @param place says where the row is
     */
    @Nullable SparseRow accept(@Nullable Vector vector, Supplier<String> place) {
      String fault = check.fault(vector, columns);
      if (fault != null && !check.skipsInvalid()) {
        throw new BadInputException(place.get() + " " + fault);
      }
      return fault == null && vector != null ? RowCheck.convert(vector) : null;
    }
  }

  final Source source;
  final LatentState[] globals;
  private final LocalInference inference;

  Scorer(Source source) {
    this.source = source;
    globals = InferencePass.globals(source.model(), source.weights().value());
    inference = new LocalInference(source.model(), source.method(), globals);
  }

  /** A row's draws are keyed by its content, so its result is the same wherever it turns up. */
  InferredRows infer(List<SparseRow> rows) {
    long[] ids = rows.stream().mapToLong(SparseRow::contentHash).toArray();
    Block block =
        inference.infer(new Block(new RowBlock(rows, ids, source.columns()), 0), source.steps());
    return new InferredRows(rows, block, source.model().locals(), isGaussian());
  }

  double[] elbo(InferredRows rows) {
    return inference.elbo(rows.block());
  }

  boolean isGaussian() {
    return source.method().estimator().isGaussian();
  }
}
