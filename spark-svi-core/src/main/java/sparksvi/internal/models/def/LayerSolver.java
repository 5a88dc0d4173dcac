package sparksvi.internal.models.def;

import java.util.Arrays;
import java.util.List;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.PositiveFamily;
import sparksvi.internal.family.Prior.GammaPrior;
import sparksvi.internal.family.TileSampler;

/**
 * One layer of the row that {@link DefSolver} is on. Each latent is held as its ratio r to its mean
 * over all rows. With a for its prior's shape and p for the ratio that its parents predict, the log
 * joint's terms in log r are a (log r - r / p), and
 *
 * <ul>
 *   <li>for a topic, n log r - m r, where n is its count and m its count in a typical row;
 *   <li>for a parent, -m log r - n / r, where m sums its children's shapes, each times the part of
 *       that child that it supplies, and n sums the same times their ratios.
 * </ul>
 *
 * The second is exact if each child has one parent. Otherwise the parts are taken under the last
 * ratios, so it holds once those stand still. An instance serves one thread.
 */
final class LayerSolver {
  /** Children have other parents too, and so narrow a posterior by less than n / r. */
  private static final float CHILD_CURVATURE = 0.7f;

  /** Keeps a ratio's reciprocal finite. */
  private static final float TINY_RATIO = 1e-6f;

  final int width;
  private final boolean hasTopics;
  private final float minShape;
  private final PeakShapes peak;
  private final float[] means;
  private final float[] shapes;
  private final float[] predicted;
  private final float[] ratios;

  /** The n and m above. */
  private final float[] evidence;

  private final float[] exposure;

  /** By parent and child, the part of the child that the parent supplies. */
  private final float[][] parts;

  /** By child and parent, that part times the child's shape. */
  private final float[][] pulls;

  private final float[] byChild;

  LayerSolver(DefModel model, UpperWeights weights, int layer, double[] topicCounts) {
    width = model.widths().get(layer);
    hasTopics = layer == 0;
    peak = PeakShapes.forRows(topicCounts);
    minShape = (float) model.minShape(layer);
    means = new float[width];
    shapes = new float[width];
    predicted = new float[width];
    ratios = new float[width];
    evidence = new float[width];
    exposure = new float[width];
    List<GammaPrior> priors = model.localPriors(layer);
    List<GammaPrior> children = hasTopics ? List.of() : model.localPriors(layer - 1);
    parts = new float[width][children.size()];
    pulls = new float[children.size()][width];
    byChild = new float[children.size()];
    for (int k = 0; k < width; k++) {
      means[k] = (float) weights.priorMeans[layer][k];
      shapes[k] = (float) priors.get(k).shape();
      exposure[k] = hasTopics ? (float) topicCounts[k] : 0;
      for (int child = 0; child < children.size(); child++) {
        double supplied = weights.means(layer)[child * width + k] * weights.priorMeans[layer][k];
        parts[k][child] = (float) (supplied / weights.priorMeans[layer - 1][child]);
        pulls[child][k] = (float) (parts[k][child] * children.get(child).shape());
      }
    }
  }

  /** Begins a row, with parents that are at their means. */
  void reset() {
    Arrays.fill(predicted, 1);
    Arrays.fill(ratios, 1);
  }

  void observe(float[] topicCounts, int row) {
    System.arraycopy(topicCounts, row * width, evidence, 0, width);
    solve();
  }

  void observe(LayerSolver children) {
    for (int child = 0; child < children.width; child++) {
      byChild[child] = 1 / children.predicted[child];
    }
    multiply(byChild, pulls, exposure);
    for (int child = 0; child < children.width; child++) {
      byChild[child] *= byChild[child] * children.ratios[child];
    }
    multiply(byChild, pulls, evidence);
    for (int k = 0; k < width; k++) {
      exposure[k] *= ratios[k];
      evidence[k] *= ratios[k] * ratios[k];
    }
    solve();
  }

  void follow(LayerSolver parents) {
    multiply(parents.ratios, parents.parts, predicted);
    solve();
  }

  /** A parent's shape is the curvature of those terms. */
  void write(LatentState state, int row) {
    for (int k = 0, at = row * width; k < width; k++, at++) {
      float shape =
          hasTopics
              ? peak.shape(shapes[k], evidence[k])
              : shapes[k] * ratios[k] / predicted[k] + CHILD_CURVATURE * evidence[k] / ratios[k];
      PositiveFamily.shapes(state)[at] = Math.max(Math.max(minShape, shapes[k]), shape);
      PositiveFamily.means(state)[at] = ratios[k] * means[k] + TileSampler.POSITIVE_FLOOR;
    }
  }

  /** Sets each ratio to where its terms peak. */
  private void solve() {
    if (hasTopics) {
      for (int k = 0; k < width; k++) {
        ratios[k] = (shapes[k] + evidence[k]) / (shapes[k] / predicted[k] + exposure[k]);
      }
      return;
    }
    for (int k = 0; k < width; k++) {
      float rate = shapes[k] / predicted[k];
      float excess = shapes[k] - exposure[k];
      float root = (float) Math.sqrt(excess * excess + 4 * rate * evidence[k]);
      ratios[k] = (excess + root) / (2 * rate) + TINY_RATIO;
    }
  }

  private static void multiply(float[] vector, float[][] matrix, float[] out) {
    Arrays.fill(out, 0);
    for (int i = 0; i < vector.length; i++) {
      float[] row = matrix[i];
      float scale = vector[i];
      for (int k = 0; k < out.length; k++) {
        out[k] += scale * row[k];
      }
    }
  }
}
