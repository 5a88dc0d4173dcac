package sparksvi.internal.models.def;

import static sparksvi.internal.models.def.DefPriors.LAYER_SHAPE;
import static sparksvi.internal.models.def.DefPriors.TOP_RATE;
import static sparksvi.internal.models.def.DefPriors.TOP_SHAPE;
import static sparksvi.internal.models.def.DefPriors.WEIGHT_RATE;
import static sparksvi.internal.models.def.DefPriors.WEIGHT_SHAPE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.PositiveFamily;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.model.Start;

/**
 * Turns the topics and their tree into a DEF's weights, and the priors that the user left open.
 *
 * <p>Where the rates are open, they are set so that each factor's weights sum to 1, and its latent
 * is its expected count in the row. The factors that the tree lacks become {@link IdleFactors}.
 */
final class StartingPosterior {
  /** The part of a child that comes from all the parents alike, so that steps can move it. */
  private static final double LEAK = 0.12;

  /** Under smaller shapes a mean-field posterior is much too sure of which factors a row lacks. */
  private static final double MIN_TOPIC_SHAPE = 0.07;

  /** Under smaller shapes a parent is most often near 0, and its noise costs its children much. */
  private static final double MIN_UPPER_SHAPE = 1.5;

  private static final double MAX_SHAPE = 10;

  /**
   * Roughly what a row tells a child's weights, as a part of what it would if the parents were
   * known.
   */
  private static final double UPPER_EVIDENCE = 0.1;

  private final DefModel model;
  private final double weightShape;
  private final DefPriors declared;
  private final FactorTree tree;
  private final long rows;
  private final int top;

  /**
   * By layer and factor: its count in a typical row, and the count that a unit of its latent gives.
   */
  private final double[][] sizes;

  private final double[][] masses;
  private final Map<String, List<List<Double>>> priors = new HashMap<>();

  /** Takes the shape of the prior under which the topics' weights were found. */
  StartingPosterior(DefModel model, double weightShape, FactorTree tree, long rows) {
    this.model = model;
    this.weightShape = weightShape;
    this.tree = tree;
    this.rows = rows;
    declared = model.declared();
    top = model.depth() - 1;
    sizes = new double[model.depth()][];
    masses = new double[model.depth()][];
    Arrays.setAll(sizes, this::sizes);
    Arrays.setAll(masses, this::masses);
  }

  /** Call it once, with the counts by column and topic, and what to multiply them by. */
  Start.Found from(float[] columnCounts, double scale) {
    LatentState[] globals = new LatentState[model.depth()];
    choose(WEIGHT_SHAPE, List.of(weightShape));
    choose(WEIGHT_RATE, List.of(bottomRate()));
    globals[0] =
        weightsOf(
            model.columns(),
            weightShape,
            columnCounts,
            scale,
            masses[0],
            PeakShapes.forRows(sizes[0]));
    for (int layer = 1; layer <= top; layer++) {
      globals[layer] = upperWeights(layer);
      int child = layer - 1;
      choose(
          LAYER_SHAPE, byUnit(child, k -> k < live(child) ? shape(child) : model.minShape(child)));
    }
    choose(TOP_SHAPE, List.of(shape(top)));
    choose(TOP_RATE, byUnit(top, k -> shape(top) * masses[top][k] / sizes[top][k]));
    PriorValues inForce = model.withLearned(new PriorValues(priors)).priors();
    return new Start.Found(globals, inForce);
  }

  /** Returns the posterior of weights with these counts, each topic's summing to its mass. */
  static LatentState weightsOf(
      int columns,
      double priorShape,
      float[] columnCounts,
      double scale,
      double[] masses,
      PeakShapes peak) {
    int width = masses.length;
    float[] perCount = Factors.sums(columnCounts, columns, width);
    for (int k = 0; k < width; k++) {
      perCount[k] = (float) (masses[k] / (columns * priorShape + scale * perCount[k]));
    }
    float[] shapes = Tiles.allocate(columns * width);
    float[] means = new float[shapes.length];
    for (int at = 0; at < columns * width; at += width) {
      for (int k = 0; k < width; k++) {
        float count = (float) scale * columnCounts[at + k];
        shapes[at + k] = peak.shape((float) priorShape, count);
        means[at + k] = ((float) priorShape + count) * perCount[k];
      }
    }
    return PositiveFamily.state(shapes, means);
  }

  private LatentState upperWeights(int layer) {
    int width = sizes[layer].length;
    int children = sizes[layer - 1].length;
    float[] shapes = Tiles.allocate(children * width);
    float[] means = new float[shapes.length];
    List<Double> priorShapes =
        byUnit(
            layer - 1,
            k ->
                k < live(layer - 1) || !declared.isOpen(WEIGHT_SHAPE)
                    ? declared.weights().shape()
                    : IdleFactors.WEIGHT_SHAPE);
    double[] liveMeans = new double[children];
    for (int child = 0; child < children; child++) {
      double evidence = UPPER_EVIDENCE * rows * Math.min(sizes[layer - 1][child], shape(layer - 1));
      for (int parent = 0; parent < width; parent++) {
        double share = parentShare(layer, parent, child);
        double latentRatio = latentMean(layer - 1, child) / latentMean(layer, parent);
        shapes[child * width + parent] =
            (float)
                Math.max(
                    2 * model.minShape(layer), priorShapes.get(child) + share * (evidence + 2));
        means[child * width + parent] = (float) (share * latentRatio);
        liveMeans[child] += parent < live(layer) ? share * latentRatio / live(layer) : 0;
      }
    }
    choose(WEIGHT_SHAPE, priorShapes);
    choose(WEIGHT_RATE, byUnit(layer - 1, k -> priorShapes.get(k) / liveMeans[k]));
    return PositiveFamily.state(shapes, means);
  }

  /** The part of a child's prior mean that a parent supplies. */
  private double parentShare(int layer, int parent, int child) {
    double alike = sizes[layer][parent] / Arrays.stream(sizes[layer]).sum();
    if (child >= live(layer - 1)) {
      return alike;
    }
    return LEAK * alike + (tree.layers().get(layer - 1).parents()[child] == parent ? 1 - LEAK : 0);
  }

  /**
   * The shape of a live latent's prior. The evenness of a gamma of shape a is about a / (a + 0.3),
   * and a group's parents are taken to explain half of its variance. A topic's shape is put a
   * little lower, since a mean-field posterior smooths short rows too much.
   */
  private double shape(int layer) {
    if (!declared.isOpen(layer == top ? TOP_SHAPE : LAYER_SHAPE)) {
      return layer == top ? declared.top().shape() : declared.layerShape();
    }
    double evenness = Math.min(0.999, tree.layers().get(layer).evenness());
    double shape = (layer == 0 ? 0.8 : layer == top ? 1 : 2) * 0.3 * evenness / (1 - evenness);
    return Math.max(layer == 0 ? MIN_TOPIC_SHAPE : MIN_UPPER_SHAPE, Math.min(MAX_SHAPE, shape));
  }

  private double[] sizes(int layer) {
    double[] live = tree.layers().get(layer).sizes();
    double[] all = Arrays.copyOf(live, model.widths().get(layer));
    Arrays.fill(
        all, live.length, all.length, IdleFactors.SHARE * Arrays.stream(live).sum() / all.length);
    return all;
  }

  /** Only a top layer whose rate the user set has a scale of its own. */
  private double[] masses(int layer) {
    double common = model.columns() * weightShape / bottomRate();
    boolean isScaled = layer == top && !declared.isOpen(TOP_RATE);
    return Arrays.stream(sizes[layer])
        .map(
            size ->
                !isScaled
                    ? common
                    : top == 0 ? balancedMass(size) : size * declared.top().rate() / shape(top))
        .toArray();
  }

  /**
   * With one layer and both priors given, the sum of a factor's weights at which their terms peak.
   */
  private double balancedMass(double size) {
    double pull = model.columns() * weightShape - rows * shape(0);
    double rate = declared.weights().rate();
    return (pull + Math.sqrt(pull * pull + 4 * rate * declared.top().rate() * rows * size))
        / (2 * rate);
  }

  private double bottomRate() {
    boolean isFree = declared.isOpen(WEIGHT_RATE) && (top > 0 || declared.isOpen(TOP_RATE));
    return isFree ? model.columns() * weightShape : declared.weights().rate();
  }

  private double latentMean(int layer, int factor) {
    return sizes[layer][factor] / masses[layer][factor];
  }

  private int live(int layer) {
    return tree.layers().get(layer).sizes().length;
  }

  private List<Double> byUnit(int layer, IntToDoubleFunction value) {
    return IntStream.range(0, sizes[layer].length).mapToDouble(value).boxed().toList();
  }

  /** Gives the next layer's values for a prior. They count only if it is open. */
  private void choose(String name, List<Double> values) {
    priors.computeIfAbsent(name, key -> new ArrayList<>()).add(values);
  }
}
