package sparksvi.internal.models.betagamma;

import java.util.Arrays;
import java.util.stream.IntStream;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.PointFamily;
import sparksvi.internal.family.PositiveFamily;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.models.betagamma.ExpectedLikelihood.WeightSums;

/**
 * The driver's half of the sweeps. It moves each weight, with momentum, to the optimum of its prior
 * and entropy plus a quadratic in place of the likelihood.
 *
 * <p>A column's weights would overshoot if each took its own Newton step, by as much as the
 * factors' logits are correlated. So each column has a {@link Stiffness}.
 */
final class WeightSweeps {
  private static final float MOMENTUM = 0.9f;
  private static final float FIRST_STIFFNESS = 4;
  private static final Stiffness STIFFNESS = new Stiffness(1.2f, 0.95f);

  /** A wider weight raises its own curvature, so a shape that went all the way would swing. */
  private static final float SHAPE_RATE = 0.2f;

  /** The most by which a sweep multiplies or divides a weight. */
  private static final float MAX_RATIO = 1.5f;

  private static final float MAX_INTERCEPT_MOVE = 0.5f;

  private final BetaGammaModel model;
  private final LatentState[] globals;
  private final float[] means;
  private final float[] shapes;

  /** Each shape's {@link Kernels#trigammaExcess}. */
  private final float[] excesses;

  /** Each weight's last change, by column and swept factor. */
  private final float[] moves;

  private final float[] stiffnesses;

  /** Takes over the globals, and changes them in place. */
  WeightSweeps(BetaGammaModel model, LatentState[] globals) {
    this.model = model;
    this.globals = globals;
    means = PositiveFamily.means(globals[0]);
    shapes = PositiveFamily.shapes(globals[0]);
    excesses = new float[shapes.length];
    moves = new float[model.columns() * model.sweptWidth()];
    stiffnesses = new float[model.columns()];
    Arrays.fill(stiffnesses, FIRST_STIFFNESS);
  }

  /** The sums are multiplied by {@code scale}, as if they were of more rows. */
  void move(WeightSums sums, float scale) {
    Kernels.best().trigammaExcess(shapes, excesses, model.columns() * model.width());
    IntStream.range(0, model.columns())
        .parallel()
        .forEach(column -> moveColumn(column, sums, scale));
  }

  private void moveColumn(int column, WeightSums sums, float scale) {
    float stiffness = stiffnesses[column];
    double agreement = 0;
    for (int k = 0; k < model.sweptWidth(); k++) {
      int at = column * model.sweptWidth() + k;
      float curvature = scale * sums.curvature()[at];
      float held = stiffness * curvature;
      float push = scale * sums.gradient()[at] + held * MOMENTUM * moves[at];
      float move =
          k < model.width()
              ? moveWeight(column * model.width() + k, push, held, curvature)
              : moveIntercept(column, push, held);
      agreement += curvature * move * moves[at];
      moves[at] = move;
    }
    stiffnesses[column] = STIFFNESS.after(stiffness, agreement);
  }

  /**
   * Returns the move d to the mean w that maximizes push d - held d^2 / 2 - curvature w^2 / (2
   * shape) + priorShape log w - priorRate w. The shape then moves towards its own fixed point.
   */
  private float moveWeight(int weight, float push, float held, float curvature) {
    double priorShape = model.weightPrior().shape();
    float before = means[weight];
    double linear = push + held * before - model.weightPrior().rate();
    double optimum = positiveRoot(held + curvature / shapes[weight], linear, priorShape);
    float mean = clamp(optimum, before / MAX_RATIO, before * MAX_RATIO);
    double best = priorShape + curvature * mean * mean / (2 * excesses[weight]);
    double shape = shapes[weight] * Math.pow(best / shapes[weight], SHAPE_RATE);
    means[weight] = mean;
    shapes[weight] = (float) Math.max(LatentMatrix.MIN_CONCENTRATION, shape);
    return mean - before;
  }

  /** The added 1 holds the intercept of a column that no row informs. */
  private float moveIntercept(int column, float push, float held) {
    float move = clamp(push / (held + 1), -MAX_INTERCEPT_MOVE, MAX_INTERCEPT_MOVE);
    PointFamily.values(globals[BetaGammaModel.BIAS])[column] += move;
    return move;
  }

  /** Of a x^2 - b x - c, in the form that does not cancel. */
  private static double positiveRoot(double a, double b, double c) {
    double root = Math.sqrt(b * b + 4 * a * c);
    return b > 0 ? (b + root) / (2 * a) : 2 * c / (root - b);
  }

  private static float clamp(double value, float low, float high) {
    return Math.max(low, Math.min(high, (float) value));
  }
}
