package sparksvi.internal.mixed;

import java.io.Serializable;
import java.util.List;
import sparksvi.internal.formula.Coding;

/**
 * All that the training rows decided before the fit. Its components' names are saved.
 *
 * <p>The user's linear predictor is {@code shift + unit * the engine's}, with any offset.
 *
 * @param slopes for each term of groups
 * @param hasTrials whether a binomial row may have other than one trial
 * @param meanWeight by which a Gaussian's precisions are divided
 * @param rows those that were fitted
 * @param droppedRows for a missing value
 * @param weightlessRows complete, but with a weight of 0
 * @param droppedColumns of the design, as they repeat others
 */
public record MixedPlan(
    MixedRequest request,
    Coding coding,
    ColumnScaling fixed,
    List<ColumnScaling> slopes,
    double shift,
    double unit,
    boolean hasTrials,
    double meanWeight,
    long rows,
    long droppedRows,
    long weightlessRows,
    List<String> droppedColumns)
    implements Serializable {

  public MixedFamily family() {
    return request.family();
  }

  boolean isGaussian() {
    return family() == MixedFamily.GAUSSIAN;
  }

  /** What the engine's log evidence lacks, since it has its own coefficients and response. */
  double logJacobian() {
    double sum = isGaussian() ? -rows * Math.log(unit) : 0;
    for (int k = 0; k < fixed.size(); k++) {
      sum += Math.log(unit * fixed.weight(k, k));
    }
    return sum;
  }
}
