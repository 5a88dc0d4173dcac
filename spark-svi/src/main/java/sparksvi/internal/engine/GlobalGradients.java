package sparksvi.internal.engine;

import java.util.Iterator;
import java.util.List;
import sparksvi.internal.model.Payload;
import sparksvi.internal.model.Site;

/**
 * What a gradient step's tasks add up. The tables are [global][draw], and {@link Site} describes
 * their arrays. An array that is not wanted is empty.
 *
 * @param nextColumns how often the next minibatch uses each column, if the pass was asked
 */
@SuppressWarnings("ArrayRecordComponent")
public record GlobalGradients(
    float[][][] gradients, float[][][] linearGradients, float[][][] terms, float[] nextColumns)
    implements Payload {
  static GlobalGradients read(Iterator<float[]> arrays, int globals, int draws) {
    return new GlobalGradients(
        Payload.nextTable(arrays, globals, draws),
        Payload.nextTable(arrays, globals, draws),
        Payload.nextTable(arrays, globals, draws),
        arrays.next());
  }

  @Override
  public List<float[]> arrays() {
    List<float[]> arrays = Payload.flatten(gradients, linearGradients, terms);
    arrays.add(nextColumns);
    return arrays;
  }
}
