package sparksvi.internal.store.format;

import java.util.List;
import java.util.Map;

/** What {@link SavedFiles#PROGRESS} holds under {@link #KEY}. */
public record SavedProgress(
    SavedData data,
    String settings,
    int partitions,
    boolean streamed,
    int steps,
    int stateStep,
    int optimizerAge,
    SavedPlateau plateau,
    SavedDiscards discards,
    List<Double> structure,
    Map<String, List<List<Double>>> priors,
    List<Double> batchElbos,
    List<SavedPoint> trace,
    List<List<Double>> activity,
    List<List<Double>> centres,
    List<Integer> emptyColumns,
    double elbo,
    double seconds,
    double medianStepSeconds,
    boolean vector,
    boolean inputChanged) {
  public static final String KEY = "progress";

  /** The training data's size and fingerprint. */
  public record SavedData(long rows, int columns, long entries, double total, long fingerprint) {}

  /** The stopping rule's state. {@code converged} says that the rule ended the fit. */
  public record SavedPlateau(
      List<Double> window,
      double level,
      double levelAtCut,
      int cuts,
      boolean converged,
      double best,
      boolean fallen) {}

  /** The gradients that were not numbers. */
  public record SavedDiscards(long total, int affectedSteps, boolean persistent) {}

  /** One estimate of the ELBO. */
  public record SavedPoint(int iteration, double seconds, double elbo) {}
}
