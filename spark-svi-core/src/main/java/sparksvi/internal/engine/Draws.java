package sparksvi.internal.engine;

import sparksvi.internal.family.Support;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.LatentMatrix;

/** Room for a step's draws of one latent, from the time they are made until the chain rule. */
final class Draws {
  /** [draw][element]. */
  final float[][] values;

  /** The stand-ins for a positive latent's values in linear terms. */
  final float[][] linears;

  /** [draw][parameter][element]. */
  final float[][][] velocities;

  /** As the velocities; with no parameters where the estimator has no correction. */
  final float[][][] corrections;

  /**
   * What the model made of a step's draws.
   *
   * @param gradients by draw, with respect to its values
   * @param terms by draw and group, where the estimator has a correction
   * @param linearGradients by draw. With a {@code period}, their entries repeat that often, for a
   *     tile's length; with none, they have an entry for each element.
   * @param scale multiplies all of them
   */
  @SuppressWarnings("ArrayRecordComponent")
  record ModelGradients(
      float[][] gradients, float[][] terms, float[][] linearGradients, int period, float scale) {}

  Draws(LatentMatrix latent, FitMethod method, int size) {
    int count = method.estimator().draws();
    int parameters = latent.support().parameterCount();
    linears = new float[count][latent.support() == Support.POSITIVE ? size : 0];
    values = Tiles.allocate(count, size);
    velocities = new float[count][parameters][size];
    corrections = new float[count][method.corrects(latent) ? parameters : 0][size];
  }

  int count() {
    return values.length;
  }

  boolean isCorrected() {
    return corrections[0].length > 0;
  }

  /** Returns room for what the model makes of these draws, element by element. */
  ModelGradients newGradients(int groups, int size) {
    float[][] terms = new float[count()][isCorrected() ? groups : 0];
    return new ModelGradients(Tiles.allocate(count(), size), terms, new float[count()][size], 0, 1);
  }
}
