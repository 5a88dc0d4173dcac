package sparksvi.internal.engine;

import java.util.Arrays;
import sparksvi.internal.model.Site;
import sparksvi.internal.pass.Payload;

/**
 * A gradient step's message. Both tables are [global][draw], and {@link Site} describes their
 * arrays.
 *
 * @param linears empty arrays for a global that is not positive
 */
@SuppressWarnings("ArrayRecordComponent")
public record GlobalDraws(float[][][] values, float[][][] linears) implements Payload {

  /** Returns the first draw of each global. */
  public float[][] first() {
    return Arrays.stream(values).map(draws -> draws[0]).toArray(float[][]::new);
  }
}
