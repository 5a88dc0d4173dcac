package sparksvi.internal.posterior;

import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;

/** A beta posterior under a beta prior: the gamma terms of its two shapes, less their sum's. */
final class BetaFamily implements BatchFamily {
  private final float[] priorShapes;
  private final float priorTotal;
  private final float logNormalizer;
  private final ShapeTerms shapeTerms;
  private final float[] total = Tiles.tile();
  private final float[] totalTerm = Tiles.tile();
  private final float[] term = Tiles.tile();

  BetaFamily(Prior prior, Kernels kernels) {
    priorShapes = new float[] {(float) prior.first(), (float) prior.second()};
    priorTotal = priorShapes[0] + priorShapes[1];
    logNormalizer = prior.logNormalizer();
    shapeTerms = new ShapeTerms(kernels);
  }

  @Override
  public void elbo(Tile tile, float[] out) {
    int n = tile.size;
    sumShapes(tile);
    shapeTerms.value(total, priorTotal, total, totalTerm, n);
    shapeTerms.value(tile.parameters[0], priorShapes[0], tile.parameters[0], out, n);
    shapeTerms.value(tile.parameters[1], priorShapes[1], tile.parameters[1], term, n);
    for (int i = 0; i < n; i++) {
      out[i] += term[i] - totalTerm[i] + logNormalizer;
    }
  }

  @Override
  public void addGradient(Tile tile) {
    int n = tile.size;
    sumShapes(tile);
    shapeTerms.derivative(total, priorTotal, totalTerm, n);
    for (int i = 0; i < n; i++) {
      totalTerm[i] = (totalTerm[i] + priorTotal) / total[i];
    }
    for (int side = 0; side < 2; side++) {
      float[] shape = tile.parameters[side];
      float[] gradient = tile.gradient[side];
      float priorShape = priorShapes[side];
      shapeTerms.derivative(shape, priorShape, term, n);
      for (int i = 0; i < n; i++) {
        gradient[i] += priorShape + term[i] - shape[i] * totalTerm[i];
      }
    }
  }

  private void sumShapes(Tile tile) {
    float[] alpha = tile.parameters[0];
    float[] beta = tile.parameters[1];
    int n = tile.size;
    for (int i = 0; i < n; i++) {
      total[i] = alpha[i] + beta[i];
    }
  }
}
