package sparksvi.internal.models.betagamma;

import java.util.Arrays;
import java.util.stream.IntStream;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.DenseProduct;
import sparksvi.internal.model.DenseProduct.Strip;
import sparksvi.internal.model.Factors;
import sparksvi.internal.pass.Payload;

/**
 * The derivatives of a block's expected log likelihood, with no draws. A cell's logit is a sum over
 * many factors, so it is taken to be normal, and two moments describe it. One instance serves one
 * thread.
 */
final class ExpectedLikelihood {
  /** In {@link #overlaps}, a factor's unit shrinks once its squared weights sum to about this. */
  private static final double LARGE_FACTOR = 150;

  /** Fixed weights count as exact if under this part of their mean squares is variance. */
  private static final double NEGLIGIBLE_VARIANCE = 0.03;

  /**
   * The gradient and the curvature in each weight's mean. The gradient leaves out that a weight's
   * variance grows with its mean.
   */
  @SuppressWarnings("ArrayRecordComponent")
  record WeightSums(float[] gradient, float[] curvature) implements Payload {}

  /** These three are by row and swept factor, with respect to the logits' means. */
  final float[] gradient;

  final float[] curvature;

  /** Curvatures that bound the whole Hessian of a row, where the others are only its diagonal. */
  final float[] bound;

  private final BetaGammaModel model;
  private final int width;
  private final float[] weights;
  private final boolean hasWideWeights;
  private final LogisticMoments moments;
  private final float[] scratch;

  /** The cells' means: the logits' means times the weights' means. */
  private final DenseProduct ofMeans;

  /** One part of their variances: the logits' variances times the weights' mean squares. */
  private final DenseProduct ofLogitNoise;

  /** The other: the logits' squared means times the weights' variances. */
  private final DenseProduct ofWeightNoise;

  /** Only pulls the cells' slopes back, for the bound. */
  private final DenseProduct ofOverlaps;

  ExpectedLikelihood(BetaGammaModel model, WeightMoments posterior, Kernels kernels) {
    this.model = model;
    width = model.sweptWidth();
    weights = posterior.means();
    float[] variances = posterior.variances();
    float[] meanSquares = new float[weights.length];
    for (int i = 0; i < meanSquares.length; i++) {
      meanSquares[i] = variances[i] + weights[i] * weights[i];
    }
    float[] sizes = Factors.sums(meanSquares, model.columns(), width);
    hasWideWeights =
        total(Factors.sums(variances, model.columns(), width)) > NEGLIGIBLE_VARIANCE * total(sizes);
    ofMeans = new DenseProduct(weights, model.columns(), width, kernels);
    ofLogitNoise = new DenseProduct(meanSquares, model.columns(), width, kernels);
    ofWeightNoise = new DenseProduct(variances, model.columns(), width, kernels);
    ofOverlaps = new DenseProduct(overlaps(sizes), model.columns(), width, kernels);
    gradient = Tiles.allocate(RowBlock.MAX_ROWS * width);
    curvature = new float[gradient.length];
    bound = new float[gradient.length];
    scratch = new float[gradient.length];
    moments = new LogisticMoments(DenseProduct.MAX_CELLS, kernels);
  }

  /**
   * Sets the three arrays from the moments of a block's logits. It first fixes the intercepts' at 1
   * and 0.
   *
   * @param forWeights whether its rows count towards {@link #weightSums}
   */
  void differentiate(RowBlock rows, float[] means, float[] variances, boolean forWeights) {
    boolean hasWeightNoise = forWeights || hasWideWeights;
    load(means, variances, rows.size(), forWeights);
    for (int first = 0; first < model.columns(); first += DenseProduct.STRIP) {
      Strip residuals = ofMeans.multiply(first);
      Strip slopes = ofLogitNoise.multiply(first);
      if (hasWeightNoise) {
        add(ofWeightNoise.multiply(first).cells, slopes.cells, slopes.size);
      }
      moments.expect(residuals.cells, slopes.cells, residuals.size);
      subtractFromEntries(rows, residuals, slopes);
      ofMeans.pullBack(residuals, true);
      ofLogitNoise.pullBack(slopes, true);
      ofWeightNoise.pullBack(slopes, hasWeightNoise);
      ofOverlaps.pullBack(slopes, true);
    }
    unload(means, rows.size() * width);
  }

  /** Returns the sums over the rows that were differentiated for the weights. */
  WeightSums weightSums() {
    int size = model.columns() * width;
    WeightSums sums = new WeightSums(new float[size], new float[size]);
    ofMeans.addWeightGradient(sums.gradient);
    ofLogitNoise.addWeightGradient(sums.curvature);
    for (int i = 0; i < size; i++) {
      sums.gradient[i] -= weights[i] * sums.curvature[i];
    }
    ofWeightNoise.addWeightGradient(sums.curvature);
    return sums;
  }

  private void load(float[] means, float[] variances, int rows, boolean forWeights) {
    for (int row = 0; model.hasIntercept() && row < rows; row++) {
      means[row * width + model.width()] = 1;
      variances[row * width + model.width()] = 0;
    }
    float[] squares = scratch;
    for (int i = 0; i < rows * width; i++) {
      squares[i] = means[i] * means[i];
    }
    ofMeans.load(means, rows, forWeights);
    ofLogitNoise.load(variances, rows, forWeights);
    ofWeightNoise.load(squares, rows, forWeights);
    ofOverlaps.load(squares, rows, false);
  }

  private void unload(float[] means, int n) {
    float[] shrinkage = scratch;
    zGradient(ofMeans, gradient);
    zGradient(ofLogitNoise, curvature);
    zGradient(ofWeightNoise, shrinkage);
    zGradient(ofOverlaps, bound);
    for (int i = 0; i < n; i++) {
      gradient[i] -= means[i] * shrinkage[i];
    }
    add(shrinkage, bound, n);
  }

  /** Turns expected sigmoids into residuals. A missing entry has no residual and no slope. */
  private static void subtractFromEntries(RowBlock rows, Strip strip, Strip slopes) {
    float[] cells = strip.cells;
    int n = strip.size;
    for (int i = 0; i < n; i++) {
      cells[i] = -cells[i];
    }
    int end = rows.firstAtOrAfter(strip.firstColumn + strip.columns);
    for (int j = rows.firstAtOrAfter(strip.firstColumn); j < end; j++) {
      for (int entry = rows.starts[j]; entry < rows.starts[j + 1]; entry++) {
        int cell = strip.cell(rows.row(entry), rows.columns[j]);
        if (Float.isNaN(rows.value(entry))) {
          cells[cell] = 0;
          slopes.cells[cell] = 0;
        } else {
          cells[cell] += 1;
        }
      }
    }
  }

  /**
   * Factors that share columns would overshoot if each took its own Newton step. For any positive
   * units u, the curvatures that w_k (u . w) / u_k gives in place of w_k^2 bound the whole Hessian
   * (Erdogan and Fessler, "Ordered Subsets Algorithms for Transmission Tomography").
   */
  private float[] overlaps(float[] sizes) {
    float[] units = new float[model.width()];
    for (int k = 0; k < units.length; k++) {
      units[k] = (float) (1 / Math.sqrt(sizes[k] + LARGE_FACTOR));
    }
    float[] overlaps = new float[weights.length];
    for (int at = 0; at < model.columns() * width; at += width) {
      float sum = 0;
      for (int k = 0; k < units.length; k++) {
        sum += units[k] * weights[at + k];
      }
      for (int k = 0; k < units.length; k++) {
        overlaps[at + k] = weights[at + k] * sum / units[k];
      }
    }
    return overlaps;
  }

  /** Leaves out the intercepts. */
  private double total(float[] byFactor) {
    return IntStream.range(0, model.width()).mapToDouble(k -> byFactor[k]).sum();
  }

  private static void zGradient(DenseProduct product, float[] out) {
    Arrays.fill(out, 0);
    product.addZGradient(out);
  }

  private static void add(float[] from, float[] to, int n) {
    for (int i = 0; i < n; i++) {
      to[i] += from[i];
    }
  }
}
