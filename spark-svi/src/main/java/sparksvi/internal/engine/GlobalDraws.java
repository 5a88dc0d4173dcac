package sparksvi.internal.engine;

import java.util.Iterator;
import java.util.List;
import sparksvi.internal.model.Payload;
import sparksvi.internal.model.Site;

/**
 * A gradient step's message. Both tables are [global][draw], and {@link Site} describes their
 * arrays.
 *
 * @param linears empty arrays for a global that is not positive
 */
@SuppressWarnings("ArrayRecordComponent")
public record GlobalDraws(float[][][] values, float[][][] linears) implements Payload {
  static GlobalDraws read(Iterator<float[]> arrays, int globals, int draws) {
    return new GlobalDraws(
        Payload.nextTable(arrays, globals, draws), Payload.nextTable(arrays, globals, draws));
  }

  @Override
  public List<float[]> arrays() {
    return Payload.flatten(values, linears);
  }

  /** Returns the first draw of a global. */
  public float[] first(int global) {
    return values[global][0];
  }

  /** Returns draws that the next ones will not overwrite. */
  GlobalDraws copy() {
    return read(arrays().stream().map(float[]::clone).iterator(), values.length, values[0].length);
  }
}
