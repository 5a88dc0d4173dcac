package sparksvi.model.custom;

import java.io.Serializable;
import java.util.List;

/**
 * A model of your own, whose rows are independent given some global latents.
 *
 * <p>Declare the latents with their priors, and write one row's log likelihood and its gradient.
 * The library supplies the posteriors, the priors' terms, the estimators and distributed training.
 * Test the gradient with {@link GradientChecker}.
 *
 * <p>A fitted model is saved with this object's class name and its fields as JSON, so make it a
 * public record of plain settings. Many threads call it at once.
 */
public interface RowModel extends Serializable {
  /** The latents that all rows share, for data with this many columns. At least one. */
  List<Variable> globals(int columns);

  /** The latents of each row. The first, if there is one, is what {@code transform} outputs. */
  List<Variable> locals();

  /**
   * Returns a row's log joint density, leaving out the priors that the variables declare, and adds
   * its derivatives to the draws' gradients. Include every constant if the ELBO is to be comparable
   * with other models'.
   *
   * @param row the row's values; NaN is a missing entry, where the fit allows them
   * @param locals a draw of each local variable, in the order declared
   * @param globals a draw of each global variable
   */
  double logJoint(double[] row, List<Sample> locals, List<Sample> globals);
}
