package sparksvi.internal.posterior;

/** Follows an {@link Inference}, on the thread that runs it. An exception ends the fit. */
public interface InferenceMonitor {
  /**
   * @param passes so far, which is 0 while a sample is searched for starts
   * @param logDensity the best so far, or NaN
   * @param remaining the length of the next step in posterior deviations, or NaN
   */
  void onProgress(int passes, double logDensity, double remaining);

  /** Hears the mean of every coordinate after each step, from which a fit can be resumed. */
  default void onStep(double[] mean) {}
}
