package sparksvi.internal.fitted;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import sparksvi.BadInputException;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.PositiveFamily;
import sparksvi.internal.family.Support;
import sparksvi.internal.fit.FactorUse;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.PrunedModel;

/** Reads a factor model's weights as shares, lists of strongest parts, labels and parents. */
public final class FactorReader {
  /** Lets a factor that is like the whole data be named by its commonest columns. */
  private static final double COMMONNESS = 0.05;

  private final BlockModel model;
  private final int layers;
  private final FitMethod method;
  private final Fitted fit;

  /**
   * A column or a lower factor, within a factor.
   *
   * @param weight its posterior mean, normalized so that all of a factor's parts sum to 1
   */
  public record WeightedPart(int index, double weight, double stdDev) {}

  public FactorReader(Fitted fit) {
    this.fit = fit;
    model = fit.model();
    method = fit.method();
    layers = model.locals().size();
  }

  public int layers() {
    return layers;
  }

  public double[] shares(int layer) {
    double[] shares = isAdditive() ? masses(layer) : squares(layer);
    List<Double> activity = fit.progress().use().activity().get(layer);
    Arrays.setAll(shares, k -> shares[k] * activity.get(k));
    double total = Arrays.stream(shares).sum();
    return Arrays.stream(shares).map(share -> share / total).toArray();
  }

  /** Returns the factors of a layer that the fit kept on. */
  public BitSet live(int layer) {
    double[] shares = shares(layer);
    PrunedModel pruned = model.pruning();
    double least = method.paper() ? PrunedModel.SPARE_SHARE_FROM_COLD : pruned.spareShare();
    BitSet live = new BitSet();
    IntStream.range(0, pruned.live().globals().get(layer).width())
        .filter(k -> shares[k] > least / shares.length)
        .forEach(live::set);
    return live;
  }

  /** For a factor of binary data, the mean of its logit over the rows, in standard deviations. */
  public double lean(int factor) {
    FactorUse use = fit.progress().use();
    return use.centres().get(0).get(factor) / Math.sqrt(use.activity().get(0).get(factor));
  }

  /** Whether factors add up, as for counts, and so can only raise their columns. */
  public boolean isAdditive() {
    return model.locals().get(0).support() == Support.POSITIVE;
  }

  /** Returns, by factor and part, the part's weight, normalized so that a factor's sum to 1. */
  private double[][] strengths(int layer) {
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
    PositiveFamily family = (PositiveFamily) method.family(latent);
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

  /**
   * Returns the columns that name each factor. Above the bottom layer they are those that set it
   * apart: the largest terms p log(p / q) in its divergence from the whole layer.
   */
  public List<List<Integer>> labels(int layer, int count) {
    if (layer == 0) {
      return strongestColumns(count);
    }
    double[][] columns = strengths(0);
    for (int above = 1; above <= layer; above++) {
      double[][] below = columns;
      columns =
          Arrays.stream(strengths(above))
              .map(weights -> mix(weights, below))
              .toArray(double[][]::new);
    }
    double[] whole = mix(shares(layer), columns);
    List<List<Integer>> labels = new ArrayList<>();
    for (double[] own : columns) {
      double[] terms = new double[own.length];
      Arrays.setAll(terms, d -> own[d] * (COMMONNESS + Math.log(own[d] / whole[d])));
      labels.add(strongest(terms, count));
    }
    return labels;
  }

  /**
   * Returns, for each factor, the live one above that supplies the most of it; or nothing for the
   * top layer.
   */
  public int[] mainParents(int layer) {
    if (layer + 1 == layers) {
      return new int[0];
    }
    double[][] strengths = strengths(layer + 1);
    double[] shares = shares(layer + 1);
    List<Integer> live = live(layer + 1).stream().boxed().toList();
    return IntStream.range(0, strengths[0].length)
        .map(
            child ->
                Collections.max(
                    live, Comparator.comparingDouble(k -> shares[k] * strengths[k][child])))
        .toArray();
  }

  /** For each factor, the expected total of the data that one unit of its latent brings about. */
  private double[] masses(int layer) {
    double[] masses = new double[latent(layer).width()];
    double[] below = massesBelow(layer);
    float[] means = PositiveFamily.means(fit.globals()[layer]);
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

  private double[] squares(int layer) {
    LatentMatrix latent = latent(layer);
    float[] means = PositiveFamily.means(fit.globals()[layer]);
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

  private static double[] mix(double[] weights, double[][] rows) {
    double[] mixture = new double[rows[0].length];
    for (int row = 0; row < rows.length; row++) {
      for (int column = 0; column < mixture.length; column++) {
        mixture[column] += weights[row] * rows[row][column];
      }
    }
    return mixture;
  }

  public LatentMatrix latent(int layer) {
    if (layer < 0 || layer >= layers) {
      throw new BadInputException(
          "There is no layer %d. Ask for one from 0 to %d.".formatted(layer, layers - 1));
    }
    return model.globals().get(layer);
  }
}
