package sparksvi.internal.models.poisson;

import java.io.Serializable;
import java.util.Arrays;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.PositionHash;
import sparksvi.math.RandomStream;

/** A random part of the tokens, chosen by row and column alone, so that every pass agrees on it. */
record HiddenTokens(float fraction, long seed) implements Serializable {
  static final HiddenTokens NONE = new HiddenTokens(0, 0);

  /** Returns a key for each row, for {@link #of}. */
  long[] keys(RowBlock rows) {
    return Arrays.stream(rows.ids).map(id -> RandomStream.key(seed, id)).toArray();
  }

  /** Returns how many of an entry's tokens are hidden: their fraction, rounded at random. */
  float of(long rowKey, int column, float count) {
    return (int) (count * fraction + PositionHash.uniform(rowKey, column));
  }
}
