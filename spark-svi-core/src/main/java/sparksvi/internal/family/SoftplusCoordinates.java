package sparksvi.internal.family;

import sparksvi.internal.kernel.ArrayFunctions;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;

/** Each parameter as the softplus of a real number with a floor, as in the papers. */
final class SoftplusCoordinates implements Coordinates {
  private static final float[] FLOORS = {-2.5f, -4.5f};

  private final Kernels kernels = Kernels.best();
  private final ArrayFunctions functions = new ArrayFunctions(kernels);
  private final float[] slope = Tiles.tile();

  @Override
  public void enter(Tile tile) {
    int n = tile.size;
    for (int parameter = 0; parameter < 2; parameter++) {
      float[] values = tile.parameters[parameter];
      float[] gradient = tile.gradient[parameter];
      for (int i = 0; i < n; i++) {
        slope[i] = -values[i];
      }
      kernels.exp(slope, slope, n);
      for (int i = 0; i < n; i++) {
        slope[i] = 1 - slope[i];
      }
      kernels.clamp(slope, 0x1p-24f, 1, n);
      for (int i = 0; i < n; i++) {
        gradient[i] *= slope[i] / values[i];
      }
      kernels.log(slope, slope, n);
      Coordinates.shift(values, slope, n);
    }
  }

  @Override
  public void move(Tile tile) {
    for (int parameter = 0; parameter < 2; parameter++) {
      float[] moved = tile.gradient[parameter];
      Coordinates.shift(moved, tile.parameters[parameter], tile.size);
      kernels.clamp(moved, FLOORS[parameter], Coordinates.MAX_CONCENTRATION, tile.size);
      functions.softplus(moved, tile.parameters[parameter], tile.size);
    }
  }
}
