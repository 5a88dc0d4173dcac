package sparksvi.internal.posterior;

import java.util.Arrays;

/** A point estimate is its own draw. */
public final class PointSampler implements BatchSampler {
  @Override
  public void draw(Tile tile, long key, int index) {
    System.arraycopy(tile.parameters[0], 0, tile.value, 0, tile.size);
    Arrays.fill(tile.velocity[0], 1);
  }
}
