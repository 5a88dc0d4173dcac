package sparksvi.internal.family;

import java.util.List;

/** What the families over latents in (0, 1) share: they are stored as a beta's two shapes. */
public sealed interface UnitFamily extends PosteriorFamily permits BetaFamily, LogitNormalFamily {
  int ALPHA = 0;
  int BETA = 1;

  /** Returns a start whose betas are spread by noise of deviation {@code jitter} in logs. */
  static List<StartingValue> start(double alpha, double beta, double jitter) {
    return List.of(StartingValue.exactly(alpha), StartingValue.nearInLogs(beta, jitter));
  }

  static LatentState state(float[] alphas, float[] betas) {
    return new LatentState(new float[][] {alphas, betas});
  }

  default double alpha(LatentState state, int element) {
    return state.parameters[ALPHA][element];
  }

  default double beta(LatentState state, int element) {
    return state.parameters[BETA][element];
  }

  double logitMean(LatentState state, int element);

  double logitVariance(LatentState state, int element);

  @Override
  default Coordinates coordinates(float minConcentration) {
    return new LogOddsCoordinates(minConcentration);
  }

  @Override
  default double centre(LatentState state, int element) {
    return Math.log(state.parameters[ALPHA][element] / state.parameters[BETA][element]);
  }

  /**
   * log(ab / (a + b)) and log(a / b) for a Beta(a, b): about the log precision and the mean of its
   * logit, which the ELBO couples far less than it does a and b. While a tile is entered, its two
   * arrays hold ab / (a + b) and a / b.
   */
  record LogOddsCoordinates(float minConcentration) implements Coordinates {
    private static final float MAX_ODDS = 1e8f;

    @Override
    public void enter(Tile tile) {
      int n = tile.size;
      float[] first = tile.parameters[ALPHA];
      float[] second = tile.parameters[BETA];
      float[] firstGradient = tile.gradient[ALPHA];
      float[] secondGradient = tile.gradient[BETA];
      for (int i = 0; i < n; i++) {
        firstGradient[i] += secondGradient[i];
      }
      for (int i = 0; i < n; i++) {
        secondGradient[i] =
            firstGradient[i] * first[i] / (first[i] + second[i]) - secondGradient[i];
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
      Coordinates.scale(tile, CONCENTRATION, minConcentration, MAX_CONCENTRATION);
      Coordinates.scale(tile, LOCATION, 1 / MAX_ODDS, MAX_ODDS);
      int n = tile.size;
      float[] first = tile.parameters[ALPHA];
      float[] second = tile.parameters[BETA];
      for (int i = 0; i < n; i++) {
        first[i] *= 1 + second[i];
      }
      for (int i = 0; i < n; i++) {
        second[i] = first[i] / second[i];
      }
    }
  }
}
