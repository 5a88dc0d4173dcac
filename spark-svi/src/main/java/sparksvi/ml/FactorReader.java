package sparksvi.ml;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import sparksvi.BadInputException;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.posterior.Moments;
import sparksvi.internal.posterior.Support;

/** Reads a factor model's weights as matrices, shares and lists of strongest parts. */
final class FactorReader {
  private final Fitted fitted;
  private final BlockModel model;
  private final Moments moments;

  FactorReader(SviModel<?> source) {
    fitted = source.fitted();
    model = source.blockModel();
    moments = new Moments(Support.POSITIVE, source.isGaussian());
  }

  Matrix means(int layer) {
    return matrix(layer, moments::mean);
  }

  Matrix stdDevs(int layer) {
    return matrix(layer, this::stdDev);
  }

  double[] shares(int layer) {
    LatentMatrix latent = latent(layer);
    double[] shares =
        model.locals().get(layer).support() == Support.POSITIVE
            ? masses(layer)
            : squares(latent, layer);
    List<Double> activity = fitted.state().progress().activity().get(layer);
    Arrays.setAll(shares, k -> shares[k] * activity.get(k));
    double total = Arrays.stream(shares).sum();
    return Arrays.stream(shares).map(share -> share / total).toArray();
  }

  List<Factor> factors(int layer, int maxParts) {
    if (maxParts < 1) {
      throw new BadInputException(
          "Cannot list " + maxParts + " parts of a factor. Ask for at least 1.");
    }
    LatentMatrix latent = latent(layer);
    float[][] weights = parameters(layer);
    double[] below = massesBelow(layer);
    double[] masses = masses(layer);
    double[] shares = shares(layer);
    List<Factor> factors = new ArrayList<>();
    for (int factor = 0; factor < latent.width(); factor++) {
      int k = factor;
      double[] strengths = new double[below.length];
      Arrays.setAll(
          strengths, part -> weights[1][part * latent.width() + k] * below[part] / masses[k]);
      List<Factor.Part> parts = new ArrayList<>();
      for (int part : strongest(strengths, maxParts)) {
        String name = layer == 0 ? fitted.columns().label(part) : Integer.toString(part);
        double stdDev = stdDev(weights[0][part * latent.width() + k], strengths[part]);
        parts.add(new Factor.Part(part, name, strengths[part], stdDev));
      }
      factors.add(new Factor(layer, k, shares[k], parts));
    }
    return factors;
  }

  /** For each factor, the expected total of the data that one unit of its latent brings about. */
  private double[] masses(int layer) {
    double[] below = massesBelow(layer);
    float[] means = parameters(layer)[1];
    double[] masses = new double[latent(layer).width()];
    for (int part = 0; part < below.length; part++) {
      for (int k = 0; k < masses.length; k++) {
        masses[k] += below[part] * means[part * masses.length + k];
      }
    }
    return masses;
  }

  private double[] massesBelow(int layer) {
    return layer > 0
        ? masses(layer - 1)
        : IntStream.range(0, latent(0).groups()).mapToDouble(column -> 1).toArray();
  }

  private double[] squares(LatentMatrix latent, int layer) {
    float[] means = parameters(layer)[1];
    double[] squares = new double[latent.width()];
    for (int i = 0; i < latent.size(); i++) {
      squares[i % squares.length] += (double) means[i] * means[i];
    }
    return squares;
  }

  private static List<Integer> strongest(double[] strengths, int count) {
    Comparator<Integer> weakerFirst =
        Comparator.<Integer>comparingDouble(part -> strengths[part])
            .thenComparing(Comparator.reverseOrder());
    PriorityQueue<Integer> best = new PriorityQueue<>(weakerFirst);
    for (int part = 0; part < strengths.length; part++) {
      best.add(part);
      if (best.size() > count) {
        best.remove();
      }
    }
    return best.stream().sorted(weakerFirst.reversed()).toList();
  }

  /** Weights are stored by column, which is MLlib's order too. */
  private Matrix matrix(int layer, DoubleBinaryOperator summary) {
    LatentMatrix latent = latent(layer);
    float[][] weights = parameters(layer);
    double[] values = new double[latent.size()];
    Arrays.setAll(values, i -> summary.applyAsDouble(weights[0][i], weights[1][i]));
    return Matrices.dense(latent.width(), latent.groups(), values);
  }

  private double stdDev(double shape, double mean) {
    return Math.sqrt(moments.variance(shape, mean));
  }

  private float[][] parameters(int layer) {
    return fitted.state().globals()[layer].parameters;
  }

  private LatentMatrix latent(int layer) {
    List<LatentMatrix> layers = model.globals();
    if (layer < 0 || layer >= layers.size()) {
      throw new BadInputException(
          "There is no layer %d. Ask for one from 0 to %d.".formatted(layer, layers.size() - 1));
    }
    return layers.get(layer);
  }
}
