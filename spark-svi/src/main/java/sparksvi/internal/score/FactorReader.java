package sparksvi.internal.score;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import sparksvi.BadInputException;
import sparksvi.internal.engine.FactorUse;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.posterior.PositiveFamily;
import sparksvi.internal.posterior.Support;
import sparksvi.internal.spark.FitState;

/** Reads a factor model's weights as matrices, shares and lists of strongest parts. */
public final class FactorReader {
  private final BlockModel model;
  private final int layers;
  private final FitMethod method;
  private final FitState fit;
  private final double leastLiveShare;

  /**
   * A column or a lower factor, within a factor.
   *
   * @param weight its posterior mean, normalized so that all of a factor's parts sum to 1
   */
  public record WeightedPart(int index, double weight, double stdDev) {}

  /**
   * The model's first {@code layers} globals are its layers' weights, which are positive.
   *
   * @param leastLiveShare the part of an even share under which a factor is as good as switched off
   */
  public FactorReader(
      BlockModel model, int layers, FitMethod method, FitState fit, double leastLiveShare) {
    this.leastLiveShare = leastLiveShare;
    this.model = model;
    this.layers = layers;
    this.method = method;
    this.fit = fit;
  }

  public Matrix means(int layer) {
    return matrix(layer, family(layer)::mean);
  }

  public Matrix stdDevs(int layer) {
    PositiveFamily family = family(layer);
    return matrix(layer, (state, element) -> Math.sqrt(family.variance(state, element)));
  }

  public double[] shares(int layer) {
    LatentMatrix latent = latent(layer);
    double[] shares = isAdditive() ? masses(layer) : squares(latent, layer);
    List<Double> activity = fit.progress().use().activity().get(layer);
    Arrays.setAll(shares, k -> shares[k] * activity.get(k));
    double total = Arrays.stream(shares).sum();
    return Arrays.stream(shares).map(share -> share / total).toArray();
  }

  /** Returns the factors of a layer that the fit kept on. */
  public BitSet live(int layer) {
    double[] shares = shares(layer);
    BitSet live = new BitSet();
    IntStream.range(0, model.withoutIdleFactors().globals().get(layer).width())
        .filter(k -> shares[k] > leastLiveShare / shares.length)
        .forEach(live::set);
    return live;
  }

  /**
   * For a factor of binary data, the mean of its logit over the rows, in standard deviations. It is
   * NaN where the fit did not record it.
   */
  public double lean(int factor) {
    FactorUse use = fit.progress().use();
    return use.centres().isEmpty()
        ? Double.NaN
        : use.centres().get(0).get(factor) / Math.sqrt(use.activity().get(0).get(factor));
  }

  /** Whether factors add up, as for counts, and so can only raise their columns. */
  public boolean isAdditive() {
    return model.locals().get(0).support() == Support.POSITIVE;
  }

  /** Returns, by factor and part, the part's weight, normalized so that a factor's sum to 1. */
  double[][] strengths(int layer) {
    float[] means = PositiveFamily.means(fit.globals()[layer]);
    double[] below = massesBelow(layer);
    double[] masses = masses(layer);
    double[][] strengths = new double[masses.length][below.length];
    for (int part = 0; part < below.length; part++) {
      for (int k = 0; k < masses.length; k++) {
        strengths[k][part] = means[part * masses.length + k] * below[part] / masses[k];
      }
    }
    return strengths;
  }

  /**
   * Returns each of a layer's factors as its strongest parts, the strongest first. Columns that no
   * row has come last: a binary factor's weight on one only serves to keep it at 0.
   */
  public List<List<WeightedPart>> strongestParts(int layer, int maxParts) {
    if (maxParts < 1) {
      throw new BadInputException(
          "Cannot list " + maxParts + " parts of a factor. Ask for at least 1.");
    }
    LatentMatrix latent = latent(layer);
    PositiveFamily family = family(layer);
    LatentState state = fit.globals()[layer];
    double[][] byFactor = strengths(layer);
    List<List<WeightedPart>> factors = new ArrayList<>();
    for (int k = 0; k < latent.width(); k++) {
      double[] strengths = byFactor[k];
      double[] ranks = strengths.clone();
      if (layer == 0) {
        fit.progress().use().emptyColumns().forEach(column -> ranks[column] -= 2);
      }
      List<WeightedPart> parts = new ArrayList<>();
      for (int part : strongest(ranks, maxParts)) {
        double variance = family.varianceAtMean(state, part * latent.width() + k, strengths[part]);
        parts.add(new WeightedPart(part, strengths[part], Math.sqrt(variance)));
      }
      factors.add(parts);
    }
    return factors;
  }

  /** Returns each bottom factor's strongest columns. */
  public List<List<Integer>> strongestColumns(int count) {
    return strongestParts(0, count).stream()
        .map(parts -> parts.stream().map(WeightedPart::index).toList())
        .toList();
  }

  /** For each factor, the expected total of the data that one unit of its latent brings about. */
  private double[] masses(int layer) {
    double[] below = massesBelow(layer);
    float[] means = PositiveFamily.means(fit.globals()[layer]);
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
    float[] means = PositiveFamily.means(fit.globals()[layer]);
    double[] squares = new double[latent.width()];
    for (int i = 0; i < latent.size(); i++) {
      squares[i % squares.length] += (double) means[i] * means[i];
    }
    return squares;
  }

  static List<Integer> strongest(double[] strengths, int count) {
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
  private Matrix matrix(int layer, InferredRows.ElementSummary summary) {
    LatentMatrix latent = latent(layer);

    double[] values = new double[latent.size()];
    Arrays.setAll(values, i -> summary.of(fit.globals()[layer], i));
    return Matrices.dense(latent.width(), latent.groups(), values);
  }

  private PositiveFamily family(int layer) {
    return (PositiveFamily) method.family(latent(layer));
  }

  private LatentMatrix latent(int layer) {
    if (layer < 0 || layer >= layers) {
      throw new BadInputException(
          "There is no layer %d. Ask for one from 0 to %d.".formatted(layer, layers - 1));
    }
    return model.globals().get(layer);
  }
}
