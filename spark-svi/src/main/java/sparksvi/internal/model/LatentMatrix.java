package sparksvi.internal.model;

import java.io.Serializable;
import java.util.List;
import sparksvi.internal.posterior.Prior;
import sparksvi.internal.posterior.StartingValue;
import sparksvi.internal.posterior.Support;

/**
 * A matrix of latent variables, stored as groups of {@code width} values. A local latent has a
 * group for each row. A weight matrix has one for each unit of the layer below it.
 *
 * @param groups how many groups a global latent has; 1 for a local latent, which counts by row
 * @param start for each parameter, as its family makes it
 * @param minConcentration the floor on the shape, or on what plays its part in other families
 * @param minAdviPrecision a further floor under ADVI, on the precision of its normal
 */
public record LatentMatrix(
    String name,
    int groups,
    int width,
    Prior prior,
    List<StartingValue> start,
    double minConcentration,
    double minAdviPrecision)
    implements Serializable {
  /** Gamma draws at this shape still mostly lie above their floor. */
  public static final double MIN_CONCENTRATION = 0.03;

  public static LatentMatrix global(
      String name, int groups, int width, Prior prior, List<StartingValue> start) {
    return new LatentMatrix(name, groups, width, prior, start, MIN_CONCENTRATION, 0);
  }

  public static LatentMatrix local(String name, int width, Prior prior, List<StartingValue> start) {
    return global(name, 1, width, prior, start);
  }

  public LatentMatrix withMinConcentration(double floor) {
    return new LatentMatrix(name, groups, width, prior, start, floor, minAdviPrecision);
  }

  public LatentMatrix withMinAdviPrecision(double floor) {
    return new LatentMatrix(name, groups, width, prior, start, minConcentration, floor);
  }

  public Support support() {
    return prior.support();
  }

  /** The elements of a global latent. */
  public int size() {
    return Math.multiplyExact(groups, width);
  }

  /** The posterior's parameters for a global latent, or for one row of a local one. */
  double parameterCount() {
    return (double) groups * width * support().parameterCount();
  }
}
