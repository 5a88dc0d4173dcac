package sparksvi.internal.posterior;

/** Follows an {@link Inference}, on the thread that runs it. An exception ends the fit. */
public interface InferenceMonitor {
  /** The estimate of the ELBO is NaN until the rows have given one. */
  void onProgress(int passes, double elbo);

  /** Hears the mean of every coordinate after each step, from which a fit can be resumed. */
  default void onStep(double[] mean) {}
}
