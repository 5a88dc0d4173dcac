package sparksvi.internal.family;

import java.util.Arrays;
import java.util.List;
import sparksvi.internal.family.Prior.GammaPrior;
import sparksvi.internal.family.Prior.UnitGammaPrior;
import sparksvi.internal.kernel.Tiles;

/** The gamma prior of each element of a {@link Tile}. One instance serves one thread. */
final class GammaPriorTile {
  final float[] shape = Tiles.tile();
  final float[] rate = Tiles.tile();
  final float[] logNormalizer = Tiles.tile();

  /** The priors repeat after this many elements. */
  private final int period;

  /** Each of these holds a period and a tile more, so that a tile is one copy. */
  private final float[] shapes;

  private final float[] rates;
  private final float[] logNormalizers;
  private int loadedFrom = -1;

  GammaPriorTile(UnitGammaPrior prior) {
    List<GammaPrior> units = prior.units();
    int run = units.size() == 1 ? 1 : prior.run();
    period = units.size() * run;
    shapes = new float[period + Tiles.SIZE];
    rates = new float[shapes.length];
    logNormalizers = new float[shapes.length];
    for (int at = 0; at < period; at += run) {
      GammaPrior unit = units.get(at / run);
      Arrays.fill(shapes, at, at + run, (float) unit.shape());
      Arrays.fill(rates, at, at + run, (float) unit.rate());
      Arrays.fill(logNormalizers, at, at + run, unit.logNormalizer());
    }
    for (float[] values : List.of(shapes, rates, logNormalizers)) {
      for (int i = period; i < values.length; i++) {
        values[i] = values[i - period];
      }
    }
  }

  void load(Tile tile) {
    int from = tile.first % period;
    if (from != loadedFrom) {
      System.arraycopy(shapes, from, shape, 0, Tiles.SIZE);
      System.arraycopy(rates, from, rate, 0, Tiles.SIZE);
      System.arraycopy(logNormalizers, from, logNormalizer, 0, Tiles.SIZE);
      loadedFrom = from;
    }
  }
}
