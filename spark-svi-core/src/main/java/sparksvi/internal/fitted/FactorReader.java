package sparksvi.internal.fitted;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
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
import sparksvi.internal.model.InferredRows;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.PrunedModel;

/** Reads a factor model's weights as matrices, shares and lists of strongest parts. */
public final class FactorReader {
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

  /** The posterior means of a layer's weights, by the part below and then by factor. */
  public double[] means(int layer) {
    return summarize(layer, family(layer)::mean);
  }

  public double[] stdDevs(int layer) {
    PositiveFamily family = family(layer);
    return summarize(layer, (state, element) -> Math.sqrt(family.variance(state, element)));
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

  private double[] summarize(int layer, InferredRows.ElementSummary summary) {
    return IntStream.range(0, latent(layer).size())
        .mapToDouble(i -> summary.of(fit.globals()[layer], i))
        .toArray();
  }

  private PositiveFamily family(int layer) {
    return (PositiveFamily) method.family(latent(layer));
  }

  public LatentMatrix latent(int layer) {
    if (layer < 0 || layer >= layers) {
      throw new BadInputException(
          "There is no layer %d. Ask for one from 0 to %d.".formatted(layer, layers - 1));
    }
    return model.globals().get(layer);
  }
}
