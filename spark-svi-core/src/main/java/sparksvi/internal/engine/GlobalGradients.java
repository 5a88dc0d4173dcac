package sparksvi.internal.engine;

import sparksvi.internal.model.Site;
import sparksvi.internal.pass.Payload;

/**
 * What a gradient step's tasks add up. The tables are [global][draw], and {@link Site} describes
 * their arrays. An array that is not wanted is empty.
 *
 * @param nextColumns how often the next minibatch uses each column, if the pass was asked
 */
@SuppressWarnings("ArrayRecordComponent")
public record GlobalGradients(
    float[][][] gradients, float[][][] linearGradients, float[][][] terms, float[] nextColumns)
    implements Payload {}
