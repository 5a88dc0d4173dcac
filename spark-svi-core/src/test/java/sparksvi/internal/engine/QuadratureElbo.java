package sparksvi.internal.engine;

import static org.apache.commons.math3.special.Beta.logBeta;
import static org.apache.commons.math3.special.Gamma.logGamma;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import sparksvi.internal.family.Prior;
import sparksvi.internal.family.Prior.BetaPrior;
import sparksvi.internal.family.Prior.GammaPrior;

/**
 * The ELBO of either factor model, by quadrature and with none of the library's arithmetic. Every
 * layer has two factors, so no term holds more than four unknowns.
 *
 * <p>Its argument has the logarithms of two parameters for each element: first the weights and then
 * the locals, each from the bottom layer up, by group and factor.
 */
final class QuadratureElbo {
  static final int WIDTH = 2;
  static final GammaPrior WEIGHT_PRIOR = Prior.gamma(0.5, 0.3);
  static final GammaPrior TOP_PRIOR = Prior.gamma(0.4, 0.2);
  static final BetaPrior LATENT_PRIOR = Prior.beta(2, 0.7);
  static final double LAYER_SHAPE = 0.6;

  /** In standard deviations. The rule is good to 1e-4 at shapes of 4 or more. */
  private static final double SPACING = 0.8;

  private static final int NODES_A_SIDE = 9;

  private final float[][] data;
  private final int depth;
  private final boolean isBinary;
  private final boolean isNormal;

  /** A finite difference changes few of the terms. */
  private final Map<List<Posterior>, Means> known = new HashMap<>();

  /**
   * @param isBinary whether the model is the beta-gamma factorization, of depth 1
   * @param isNormal whether the posteriors are ADVI's
   */
  QuadratureElbo(float[][] data, int depth, boolean isBinary, boolean isNormal) {
    this.data = data;
    this.depth = depth;
    this.isBinary = isBinary;
    this.isNormal = isNormal;
  }

  int elements() {
    return WIDTH * firstRow(depth);
  }

  double at(double[] logs) {
    Posterior[] all = new Posterior[elements()];
    double total = 0;
    for (int i = 0; i < all.length; i++) {
      boolean isWeight = i < WIDTH * firstRow(0);
      all[i] =
          new Posterior(
              Math.exp(logs[2 * i]), Math.exp(logs[2 * i + 1]), isBinary && !isWeight, isNormal);
      total += all[i].entropy();
      if (isWeight || i >= WIDTH * firstRow(depth - 1)) {
        total += all[i].mean(y -> logPrior(y, isWeight));
      }
    }
    for (int layer = 0; layer < depth; layer++) {
      for (int row = 0; row < data.length; row++) {
        for (int unit = 0; unit < firstUnit(layer + 1) - firstUnit(layer); unit++) {
          int z = WIDTH * (firstRow(layer) + row);
          int w = WIDTH * (firstUnit(layer) + unit);
          Means sum =
              known.computeIfAbsent(List.of(all[z], all[w], all[z + 1], all[w + 1]), this::means);
          total +=
              layer == 0
                  ? logLikelihood(data[row][unit], sum)
                  : childLogPrior(all[WIDTH * (firstRow(layer - 1) + row) + unit], sum);
        }
      }
    }
    return total;
  }

  /** The first group of a layer's weights. */
  private int firstUnit(int layer) {
    return layer == 0 ? 0 : data[0].length + WIDTH * (layer - 1);
  }

  /** The first group of a layer's locals. */
  private int firstRow(int layer) {
    return firstUnit(depth) + data.length * layer;
  }

  private double logPrior(double y, boolean isWeight) {
    if (isBinary && !isWeight) {
      double alpha = LATENT_PRIOR.alpha();
      double beta = LATENT_PRIOR.beta();
      return alpha * y - (alpha + beta) * softplus(y) - logBeta(alpha, beta);
    }
    GammaPrior prior = isWeight ? WEIGHT_PRIOR : TOP_PRIOR;
    return prior.shape() * (y + Math.log(prior.rate()))
        - prior.rate() * Math.exp(y)
        - logGamma(prior.shape());
  }

  private double logLikelihood(double x, Means sum) {
    return isBinary ? x * sum.itself - sum.curved : x * sum.curved - sum.itself - logGamma(x + 1);
  }

  private static double childLogPrior(Posterior child, Means parents) {
    double meanLogRate = Math.log(LAYER_SHAPE) - parents.curved;
    return LAYER_SHAPE
            * (meanLogRate + child.mean(y -> y) - child.mean(Math::exp) * parents.inverse)
        - logGamma(LAYER_SHAPE);
  }

  /** Takes a latent and its weight, and then the other latent and its weight. */
  private Means means(List<Posterior> four) {
    List<Node> first = four.get(0).times(four.get(1));
    List<Node> second = four.get(2).times(four.get(3));
    double itself = 0;
    double curved = 0;
    double inverse = 0;
    for (Node one : first) {
      for (Node other : second) {
        double sum = one.value + other.value;
        double mass = one.mass * other.mass;
        itself += mass * sum;
        curved += mass * (isBinary ? softplus(sum) : Math.log(sum));
        inverse += mass / sum;
      }
    }
    return new Means(itself, curved, inverse);
  }

  private static double softplus(double x) {
    return Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
  }

  /** The means of a sum of products, of its logarithm or softplus, and of its reciprocal. */
  private record Means(double itself, double curved, double inverse) {}

  private record Node(double value, double mass) {}

  /** The distribution of y, which is a unit latent's logit or a positive one's logarithm. */
  private record Posterior(double first, double second, boolean isUnit, boolean isNormal) {
    double mean(DoubleUnaryOperator function) {
      return nodes().stream().mapToDouble(y -> y.mass * function.applyAsDouble(y.value)).sum();
    }

    double entropy() {
      return -nodes().stream()
          .mapToDouble(y -> y.mass * Math.log(y.mass / (SPACING * deviation())))
          .sum();
    }

    List<Node> times(Posterior weight) {
      List<Node> weights = weight.nodes();
      return nodes().stream()
          .map(y -> isUnit ? y : new Node(Math.exp(y.value), y.mass))
          .flatMap(
              z ->
                  weights.stream().map(w -> new Node(z.value * Math.exp(w.value), z.mass * w.mass)))
          .toList();
    }

    private List<Node> nodes() {
      double[] values =
          IntStream.rangeClosed(-NODES_A_SIDE, NODES_A_SIDE)
              .mapToDouble(node -> centre() + node * SPACING * deviation())
              .toArray();
      double total = Arrays.stream(values).map(this::density).sum();
      return Arrays.stream(values).mapToObj(y -> new Node(y, density(y) / total)).toList();
    }

    private double centre() {
      return isUnit ? Math.log(first / second) : Math.log(second) - 0.5 / first;
    }

    private double deviation() {
      return Math.sqrt(isUnit ? 1 / first + 1 / second : 1 / first);
    }

    /** Up to a factor. */
    private double density(double y) {
      if (isNormal) {
        return Math.exp(-0.5 * Math.pow((y - centre()) / deviation(), 2));
      }
      return Math.exp(
          first * y - (isUnit ? (first + second) * softplus(y) : first / second * Math.exp(y)));
    }
  }
}
