package sparksvi.internal.engine;

import sparksvi.internal.family.Support;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.Site;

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

  Draws(int count, Support support, boolean corrected, int size) {
    int parameters = support.parameterCount();
    linears = new float[count][support == Support.POSITIVE ? size : 0];
    values = new float[count][];
    velocities = new float[count][parameters][size];
    corrections = new float[count][corrected ? parameters : 0][size];
    for (int draw = 0; draw < count; draw++) {
      values[draw] = Tiles.allocate(size);
    }
  }

  int count() {
    return values.length;
  }

  boolean isCorrected() {
    return corrections[0].length > 0;
  }

  /** Returns room for a term of each group, if the estimator needs them. */
  float[] newTerms(int groups) {
    return isCorrected() ? new float[groups] : Site.UNWANTED;
  }
}
