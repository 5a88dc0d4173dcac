package sparksvi.ml;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import sparksvi.Internal;
import sparksvi.internal.fit.FitProgress;
import sparksvi.internal.fitted.Fitted;

/** How a fit went. It is saved with the model. */
public final class TrainingSummary implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Why a fit ended. */
  public enum StopReason {
    /** The ELBO levelled off, and smaller steps did not raise it much. */
    CONVERGED,
    /** It took {@code maxIter} steps first. */
    MAX_ITER,
    /**
     * The ELBO fell clearly below its best, which is the state that the model has. A smaller {@code
     * stepSize} usually mends that.
     */
    ELBO_FELL,
    /**
     * The ELBO levelled off while gradients were being discarded, so it may have been held back.
     */
    DISCARDED_GRADIENTS,
    /** The posterior of a model of your own failed a check, and a warning said which. */
    DOUBTFUL
  }

  private final FitProgress progress;

  TrainingSummary(FitProgress progress) {
    this.progress = progress;
  }

  @Internal
  public static TrainingSummary of(Fitted model) {
    return new TrainingSummary(model.progress());
  }

  /** The rows fitted, without any that were skipped. */
  public long numRows() {
    return progress.data().rows();
  }

  /** The gradient steps taken, including those of an initial model or a checkpoint. */
  public int totalIterations() {
    return progress.steps();
  }

  public boolean converged() {
    return stopReason() == StopReason.CONVERGED;
  }

  public StopReason stopReason() {
    if (progress.plateau().fallen()) {
      return StopReason.ELBO_FELL;
    }
    if (!progress.plateau().stopped()) {
      return StopReason.MAX_ITER;
    }
    if (!progress.doubts().isEmpty()) {
      return StopReason.DOUBTFUL;
    }
    return progress.discards().persistent() ? StopReason.DISCARDED_GRADIENTS : StopReason.CONVERGED;
  }

  /** How many gradients were NaN and so moved nothing. Each is one parameter's in one step. */
  public long discardedGradients() {
    return progress.discards().total();
  }

  /** Whether the input had to be read again, and then gave other rows or another order of them. */
  public boolean inputChanged() {
    return progress.inputChanged();
  }

  /** What went wrong in the fit and what to do about it, in sentences. */
  @Internal
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>(progress.doubts());
    if (progress.plateau().fallen()) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "The ELBO fell from its best, so the fit has not converged. The model is the state after step %d, whose ELBO is %.6g. Try a smaller stepSize, or more draws.",
              progress.stateStep(),
              elbo()));
    }
    if (inputChanged()) {
      warnings.add(
          "The input's rows, or their order, changed when it was read again, so the fit cannot be repeated and may have missed some rows. Write the input to a file first, or checkpoint it.");
    }
    if (discardedGradients() > 0) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "%,d gradients were NaN, and were discarded. If they are many, try a smaller stepSize or another estimator.",
              discardedGradients()));
    }
    return warnings;
  }

  /** The final ELBO, estimated over all the rows. */
  public double elbo() {
    return progress.elbo();
  }

  public List<TracePoint> trace() {
    return progress.trace().stream().map(TracePoint::new).toList();
  }

  /** The ELBOs of the trace, under the name that MLlib's summaries use. */
  public double[] objectiveHistory() {
    return progress.trace().stream().mapToDouble(FitProgress.ElboPoint::elbo).toArray();
  }

  /** All of {@code fit}, from reading the rows to the last estimate. */
  public double fitSeconds() {
    return progress.seconds();
  }

  public double medianStepSeconds() {
    return progress.medianStepSeconds();
  }

  public int numPartitions() {
    return progress.partitions();
  }

  /** The part of the rows that each step visited. */
  public double batchFraction() {
    return 1.0 / progress.batchElbos().size();
  }

  /** "kept" if the rows kept their latents between visits, or "inferred" if they did not. */
  public String rowLatents() {
    return progress.streamed() ? "inferred" : "kept";
  }

  /** "vector" if every task ran the Vector API's kernels, else "scalar". */
  public String kernels() {
    return progress.vector() ? "vector" : "scalar";
  }
}
