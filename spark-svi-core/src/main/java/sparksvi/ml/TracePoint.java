package sparksvi.ml;

import java.io.Serializable;
import sparksvi.internal.fit.FitProgress;

/** An estimate of the whole ELBO, constants included, at one moment of a fit. */
public final class TracePoint implements Serializable {
  private static final long serialVersionUID = 1L;

  private final FitProgress.ElboPoint point;

  TracePoint(FitProgress.ElboPoint point) {
    this.point = point;
  }

  /** The gradient steps taken so far; 0 throughout a warm start. */
  public int iteration() {
    return point.iteration();
  }

  /** The time since {@code fit} was called. */
  public double seconds() {
    return point.seconds();
  }

  public double elbo() {
    return point.elbo();
  }

  @Override
  public String toString() {
    return "ELBO " + elbo() + " at step " + iteration() + ", after " + seconds() + " s";
  }
}
