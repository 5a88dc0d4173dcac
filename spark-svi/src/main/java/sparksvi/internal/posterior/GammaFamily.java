package sparksvi.internal.posterior;

import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;

/** A gamma posterior under a gamma prior. */
final class GammaFamily implements BatchFamily {
  private final float priorShape;
  private final float priorRate;
  private final float logNormalizer;
  private final ShapeTerms shapeTerms;
  private final float[] scratch = Tiles.tile();

  GammaFamily(Prior prior, Kernels kernels) {
    priorShape = (float) prior.first();
    priorRate = (float) prior.second();
    logNormalizer = prior.logNormalizer();
    shapeTerms = new ShapeTerms(kernels);
  }

  @Override
  public void elbo(Tile tile, float[] out) {
    int n = tile.size;
    float[] mean = tile.parameters[1];
    shapeTerms.value(tile.parameters[0], priorShape, mean, out, n);
    for (int i = 0; i < n; i++) {
      out[i] += logNormalizer - priorRate * mean[i];
    }
  }

  @Override
  public void addGradient(Tile tile) {
    int n = tile.size;
    float[] mean = tile.parameters[1];
    float[] shapeGradient = tile.gradient[0];
    float[] meanGradient = tile.gradient[1];
    shapeTerms.derivative(tile.parameters[0], priorShape, scratch, n);
    for (int i = 0; i < n; i++) {
      shapeGradient[i] += scratch[i];
      meanGradient[i] += priorShape - priorRate * mean[i];
    }
  }
}
