package sparksvi.internal.models.vae;

import static sparksvi.internal.kernel.Kernels.PANEL;

import java.util.Arrays;
import java.util.List;
import sparksvi.gradient.AntitheticSampler;
import sparksvi.internal.kernel.Kernels;
import sparksvi.math.RandomStream;

/** The posteriors that the encoder's heads give a panel of rows, with a set of draws from each. */
final class EncodedPosterior {
  /** What each row's variates are drawn from. */
  final RandomStream[] noise = new RandomStream[PANEL];

  private final VaeModel.Code code;
  private final LatentFamily family;
  private final int width;
  private final Kernels kernels;
  private final List<Layer> heads;
  private final Layer logScale;
  private final float[] location;
  private final float[] locationGradient;
  private final float[] scale;

  /** The last head, which has the maps' parameters if there are any maps. */
  private final Layer maps;

  private final VaeModel.Sampling sampling;

  /** Standard variates, by [row][latent][draw]. */
  private final double[] variates;

  /** One draw's point before each map, and after the last. */
  private final double[][] path;

  private final double[] gradient;

  EncodedPosterior(
      VaeModel.Code code, VaeModel.Sampling sampling, Network encoder, Kernels kernels) {
    this.code = code;
    this.sampling = sampling;
    this.kernels = kernels;
    family = code.family();
    width = code.width();
    heads = encoder.heads;
    logScale = heads.get(0);
    maps = heads.get(heads.size() - 1);
    scale = new float[width * PANEL];
    location = family.hasLocation() ? heads.get(1).output : new float[scale.length];
    locationGradient = family.hasLocation() ? heads.get(1).outputGradient : new float[scale.length];
    variates = new double[Math.multiplyExact(scale.length, sampling.draws())];
    path = new double[code.maps() + 1][width];
    gradient = new double[width];
  }

  /** Follows the encoder to a new panel of rows. */
  void reset() {
    kernels.exp(logScale.output, scale, scale.length);
    heads.forEach(head -> Arrays.fill(head.outputGradient, 0));
  }

  /** Draws a row's variates. Antithetic halves are matched latent by latent. */
  void drawVariates(int row) {
    RandomStream random = noise[row];
    AntitheticSampler antithetic = sampling.antithetic();
    int draws = sampling.draws();
    for (int at = row * width * draws; at < (row + 1) * width * draws; at += draws) {
      if (antithetic != null) {
        antithetic.fill(random, variates, at, draws);
      }
      for (int i = at; i < at + draws; i++) {
        variates[i] = family.standard(antithetic == null ? random.nextGaussian() : variates[i]);
      }
    }
  }

  /** Writes a draw into the decoder's input, and returns its log prior less its log posterior. */
  double forward(int row, int draw, float[] decoderInput) {
    double logRatio = follow(row, draw);
    double[] point = path[code.maps()];
    for (int k = 0; k < width; k++) {
      logRatio += family.logDensity(point[k]) - family.logDensity(variate(row, k, draw));
      logRatio += logScale.output[k * PANEL + row];
      decoderInput[k * PANEL + row] = (float) family.decoderInput(point[k]);
    }
    return logRatio;
  }

  /**
   * Adds a draw's part of the heads' gradients.
   *
   * @param weight the objective's derivative in the draw's log ratio
   */
  void backward(int row, int draw, float[] byDecoderInput, double weight) {
    follow(row, draw);
    double[] point = path[code.maps()];
    for (int k = 0; k < width; k++) {
      gradient[k] =
          byDecoderInput[k * PANEL + row] * family.decoderInputSlope(point[k])
              + weight * family.logDensitySlope(point[k]);
    }
    for (int map = code.maps() - 1; map >= 0; map--) {
      code.flow()
          .backward(maps.output, maps.outputGradient, start(map, row), path[map], gradient, weight);
    }
    for (int k = 0, at = row; k < width; k++, at += PANEL) {
      locationGradient[at] += (float) gradient[k];
      logScale.outputGradient[at] +=
          (float) (gradient[k] * scale[at] * variate(row, k, draw) + weight);
    }
  }

  /** Returns a row's {@link LatentFamily#centre}, carried through the maps. */
  double[] centre(int row) {
    for (int k = 0, at = row; k < width; k++, at += PANEL) {
      path[0][k] = family.centre(location[at], scale[at]);
    }
    applyMaps(row);
    return path[code.maps()].clone();
  }

  /** Returns the latents' standard deviations: exact without maps, else those of new draws. */
  double[] deviations(int row) {
    double[] result = new double[width];
    if (code.maps() == 0) {
      Arrays.setAll(
          result, k -> family.deviation(location[k * PANEL + row], scale[k * PANEL + row]));
      return result;
    }
    drawVariates(row);
    double[] means = new double[width];
    for (int draw = 0; draw < sampling.draws(); draw++) {
      follow(row, draw);
      for (int k = 0; k < width; k++) {
        double gap = family.latent(path[code.maps()][k]) - means[k];
        means[k] += gap / (draw + 1);
        result[k] += gap * gap * draw / (draw + 1);
      }
    }
    Arrays.setAll(result, k -> Math.sqrt(result[k] / (sampling.draws() - 1)));
    return result;
  }

  /** Fills the path of a draw, and returns the maps' log determinant. */
  private double follow(int row, int draw) {
    for (int k = 0, at = row; k < width; k++, at += PANEL) {
      path[0][k] = location[at] + scale[at] * variate(row, k, draw);
    }
    return applyMaps(row);
  }

  private double applyMaps(int row) {
    double logDeterminant = 0;
    for (int map = 0; map < code.maps(); map++) {
      logDeterminant += code.flow().forward(maps.output, start(map, row), path[map], path[map + 1]);
    }
    return logDeterminant;
  }

  private int start(int map, int row) {
    return map * code.flow().parameters(width) * PANEL + row;
  }

  private double variate(int row, int latent, int draw) {
    return variates[(row * width + latent) * sampling.draws() + draw];
  }
}
