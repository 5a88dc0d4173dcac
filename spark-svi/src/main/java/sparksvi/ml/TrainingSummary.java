package sparksvi.ml;

import java.io.Serializable;
import java.util.List;
import sparksvi.internal.engine.FitProgress;

/** How a fit went. It is saved with the model. */
public final class TrainingSummary implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Why a fit ended. */
  public enum StopReason {
    /** The ELBO levelled off, and smaller steps did not raise it much. */
    CONVERGED,
    /** It took {@code maxIter} steps first. */
    MAX_ITER
  }

  private final FitProgress progress;

  TrainingSummary(FitProgress progress) {
    this.progress = progress;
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
    return progress.plateau().converged();
  }

  public StopReason stopReason() {
    return converged() ? StopReason.CONVERGED : StopReason.MAX_ITER;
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

  /** "vector" if every task ran the Vector API's kernels, else "scalar". */
  public String kernels() {
    return progress.vector() ? "vector" : "scalar";
  }
}
