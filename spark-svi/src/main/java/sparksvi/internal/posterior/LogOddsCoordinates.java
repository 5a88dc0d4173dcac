package sparksvi.internal.posterior;

import sparksvi.internal.kernel.Kernels;

/**
 * log(ab / (a + b)) and log(a / b) for a Beta(a, b): about the log precision and the mean of its
 * logit, which the ELBO couples far less than it does a and b.
 */
final class LogOddsCoordinates implements Coordinates {
  private static final float MAX_ODDS = 1e8f;

  private final float minConcentration;
  private final Kernels kernels;

  LogOddsCoordinates(float minConcentration, Kernels kernels) {
    this.minConcentration = minConcentration;
    this.kernels = kernels;
  }

  @Override
  public void enter(Tile tile) {
    int n = tile.size;
    float[] first = tile.parameters[0];
    float[] second = tile.parameters[1];
    float[] firstGradient = tile.gradient[0];
    float[] secondGradient = tile.gradient[1];
    for (int i = 0; i < n; i++) {
      firstGradient[i] += secondGradient[i];
    }
    for (int i = 0; i < n; i++) {
      secondGradient[i] = firstGradient[i] * first[i] / (first[i] + second[i]) - secondGradient[i];
    }
    for (int i = 0; i < n; i++) {
      second[i] = first[i] / second[i];
    }
    for (int i = 0; i < n; i++) {
      first[i] /= 1 + second[i];
    }
  }

  @Override
  public void move(Tile tile) {
    LogCoordinates.scale(kernels, tile, 0, minConcentration, LogCoordinates.MAX_CONCENTRATION);
    LogCoordinates.scale(kernels, tile, 1, 1 / MAX_ODDS, MAX_ODDS);
    int n = tile.size;
    float[] first = tile.parameters[0];
    float[] second = tile.parameters[1];
    for (int i = 0; i < n; i++) {
      first[i] *= 1 + second[i];
    }
    for (int i = 0; i < n; i++) {
      second[i] = first[i] / second[i];
    }
  }
}
