package sparksvi.internal.model;

import java.io.Serializable;
import java.util.List;
import sparksvi.internal.family.Prior;
import sparksvi.internal.family.StartingValue;
import sparksvi.internal.family.Support;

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
    double minAdviPrecision,
    Axis axis)
    implements Serializable {
  /** Gamma draws at this shape still mostly lie above their floor. */
  public static final double MIN_CONCENTRATION = 0.03;

  /** What a latent's groups stand for. */
  public enum Axis {
    OTHER,
    /** The data's columns, each of which has a weight for each factor. */
    COLUMNS,
    /** The same, where a block reads only the columns of its entries, so no others need be sent. */
    COLUMNS_IN_USE
  }

  public static LatentMatrix global(
      String name, int groups, int width, Prior prior, List<StartingValue> start) {
    return new LatentMatrix(name, groups, width, prior, start, MIN_CONCENTRATION, 0, Axis.OTHER);
  }

  public static LatentMatrix local(String name, int width, Prior prior, List<StartingValue> start) {
    return global(name, 1, width, prior, start);
  }

  public LatentMatrix withMinConcentration(double floor) {
    return new LatentMatrix(name, groups, width, prior, start, floor, minAdviPrecision, axis);
  }

  public LatentMatrix withMinAdviPrecision(double floor) {
    return new LatentMatrix(name, groups, width, prior, start, minConcentration, floor, axis);
  }

  public LatentMatrix along(Axis other) {
    return new LatentMatrix(
        name, groups, width, prior, start, minConcentration, minAdviPrecision, other);
  }

  public Support support() {
    return prior.support();
  }

  /** The elements of a global latent. */
  public int size() {
    return Math.multiplyExact(groups, width);
  }

  /** The posterior's parameters for a model's globals, and for the locals of so many rows. */
  public static double parameterCount(BlockModel model, long rows) {
    return parameterCount(model.globals()) + rows * parameterCount(model.locals());
  }

  /** The elements of all a model's globals, which may be too many for an int. */
  public static double weightCount(BlockModel model) {
    return model.globals().stream()
        .mapToDouble(latent -> (double) latent.groups * latent.width)
        .sum();
  }

  /** How many columns a minibatch should say that it uses, or 0 if the model reads them all. */
  public static int skippableColumns(BlockModel model) {
    return model.globals().stream()
        .filter(latent -> latent.axis == Axis.COLUMNS_IN_USE)
        .mapToInt(LatentMatrix::groups)
        .max()
        .orElse(0);
  }

  private static double parameterCount(List<LatentMatrix> latents) {
    return latents.stream()
        .mapToDouble(
            latent -> (double) latent.groups * latent.width * latent.support().parameterCount())
        .sum();
  }
}
