package sparksvi.internal.joint;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import sparksvi.internal.arrow.Cholesky;
import sparksvi.internal.arrow.NormalDraws;
import sparksvi.internal.joint.Pairs.InputPair;
import sparksvi.math.RandomStream;

/**
 * A density with each row's own latents integrated out.
 *
 * <p>Each latent gets the member of its {@link RowFamily} that fits at the row's mode, and the
 * normals behind them get the mode's correlations. Reparameterized points of that posterior are
 * then weighted by the true density, so that its shape leaves no bias that would grow with the
 * rows. The gradient is their weighted mean, and the curvature follows from Louis's identity.
 */
public final class RowIntegral implements TileDensity {
  /** Grids for one, two and three latents. More latents get random points. */
  private static final List<Rule> COARSE =
      List.of(Rule.grid(1, 11), Rule.grid(2, 7), Rule.grid(3, 5));

  /** For a tile whose rows have a larger estimated error than the tolerance, on average. */
  private static final List<Rule> FINE =
      List.of(Rule.grid(1, 41), Rule.grid(2, 17), Rule.grid(3, 9));

  private static final double TOLERANCE = 1e-5;
  private static final int RANDOM_POINTS = 128;

  private final TileDensity density;
  private final int inputs;
  private final Pairs pairs;
  private final List<RowFamily> families;
  private final RowModes modes;

  /** For each of this density's pairs, its place among the whole one's, or -1. */
  private final int[] sources;

  private final Rule coarse;

  /** Each row turns random points its own way, so that the errors cancel over the rows. */
  private final double[][][] turns;

  private long key;
  private final TileValues sums;
  private final double[] mass;
  private final double[] weights;

  /** By row: the latents' deviations, and the rows of the factor of their correlation. */
  private final double[][] deviations;

  private final double[][][] mixing;
  private final double[] logVolumes;

  /**
   * @param whole the pairs of a density whose last inputs are the latents. They count as inner.
   * @param pairs those that are wanted of the other inputs
   */
  public RowIntegral(
      TileDensity density,
      Pairs whole,
      int inputs,
      Pairs pairs,
      List<RowFamily> families,
      int capacity) {
    this.density = density;
    this.inputs = inputs;
    this.pairs = pairs;
    this.families = families;
    modes = new RowModes(density, whole, inputs, families, capacity);
    Map<InputPair, Integer> places = new HashMap<>();
    whole.all().forEach(pair -> places.put(pair, places.size()));
    sources = pairs.all().stream().mapToInt(pair -> places.getOrDefault(pair, -1)).toArray();
    int count = families.size();
    coarse = isRandom() ? Rule.random(count) : COARSE.get(count - 1);
    turns = new double[capacity][][];
    sums = TileValues.zeros(inputs, sources.length, capacity);
    mass = new double[capacity];
    weights = new double[capacity];
    deviations = new double[capacity][count];
    mixing = new double[capacity][count][count];
    logVolumes = new double[capacity];
  }

  /**
   * @param contrasts for each point. Their weighted mean is about as large as the integral's error.
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Rule(Cubature cubature, double[] contrasts) {
    /** The contrast is the last Hermite term that the grid can see. */
    static Rule grid(int latents, int order) {
      Cubature grid = Cubature.grid(latents, order);
      return new Rule(
          grid,
          Arrays.stream(grid.points())
              .mapToDouble(
                  point -> Arrays.stream(point).map(x -> Cubature.hermite(order - 1, x)).sum())
              .toArray());
    }

    /** The contrast sets one half of the points against the other. */
    static Rule random(int latents) {
      Cubature spheres = Cubature.spheres(latents, sets(latents), RandomStream.of(0));
      double[] contrasts = new double[spheres.size()];
      Arrays.setAll(contrasts, point -> point < contrasts.length / 2 ? 1 : -1);
      return new Rule(spheres, contrasts);
    }

    static int sets(int latents) {
      return 2 * Math.max(1, Math.round(RANDOM_POINTS / (12f * latents)));
    }
  }

  /** Returns how many times a row's density is worked out, roughly, if the coarse grid will do. */
  public static int points(int latents) {
    int search = 4;
    return search
        + (latents > COARSE.size()
            ? 6 * latents * Rule.sets(latents)
            : COARSE.get(latents - 1).cubature.size());
  }

  /** Call it for each new tile. The key chooses any random points. */
  public void restart(long key) {
    modes.forget();
    this.key = key;
    Arrays.fill(turns, null);
  }

  @Override
  public double[] input(int index) {
    return density.input(index);
  }

  @Override
  public TileValues evaluate(Detail detail, int rows) {
    locate(rows);
    integrate(coarse, detail, rows, ignored -> {});
    if (isPoor(rows)) {
      refine(detail, rows, ignored -> {});
    }
    return sums;
  }

  /** Hears of each point while the density is there, with the rows' weights before scaling. */
  public interface PointListener {
    void accept(double[] weights);
  }

  /** The grid is chosen first, so that the listener hears of only one. */
  public TileValues evaluate(Detail detail, int rows, PointListener listener) {
    locate(rows);
    if (!isRandom()) {
      integrate(coarse, Detail.VALUE, rows, ignored -> {});
    }
    if (isPoor(rows)) {
      refine(detail, rows, listener);
    } else {
      integrate(coarse, detail, rows, listener);
    }
    return sums;
  }

  private void locate(int rows) {
    modes.find(rows);
    for (int row = 0; row < rows; row++) {
      spread(row);
    }
  }

  private boolean isPoor(int rows) {
    double error = Arrays.stream(sums.error(), 0, rows).filter(Double::isFinite).sum();
    return !isRandom() && error > TOLERANCE * rows;
  }

  /** A long tail inflates the contrast, but the fine grid about doubles the coarse one's digits. */
  private void refine(Detail detail, int rows, PointListener listener) {
    double[] rough = Arrays.copyOf(sums.value(), rows);
    integrate(FINE.get(families.size() - 1), detail, rows, listener);
    for (int row = 0; row < rows; row++) {
      double change = sums.value()[row] - rough[row];
      sums.error()[row] = Math.min(sums.error()[row], change * change);
    }
  }

  private void integrate(Rule rule, Detail detail, int rows, PointListener listener) {
    sums.clear();
    Arrays.fill(mass, 0);
    for (int point = 0; point < rule.contrasts.length; point++) {
      place(rule.cubature, point, rows);
      TileValues values = density.evaluate(detail, rows);
      double contrast = rule.contrasts[point];
      for (int row = 0; row < rows; row++) {
        double weight = weights[row] * Math.exp(values.value()[row] - modes.peaks[row]);
        // The derivatives far out may overflow, where the point has no weight.
        weights[row] = weight > 1e-30 ? weight : 0;
        mass[row] += weights[row];
        sums.error()[row] += weights[row] * contrast;
      }
      accumulate(values, detail, rows);
      listener.accept(weights);
    }
    finish(detail, rows);
  }

  private void spread(int row) {
    int count = families.size();
    if (!Double.isFinite(modes.peaks[row])) {
      return;
    }
    if (isRandom() && turns[row] == null) {
      turns[row] = NormalDraws.rotation(count, RandomStream.of(key, row));
    }
    for (int axis = 0; axis < count; axis++) {
      double[] unit = new double[count];
      unit[axis] = 1;
      double[] column = modes.curvatures[row].solveUpper(isRandom() ? turns[row][axis] : unit);
      for (int k = 0; k < count; k++) {
        mixing[row][k][axis] = column[k];
      }
    }
    for (int k = 0; k < count; k++) {
      double[] mix = mixing[row][k];
      double deviation = Math.sqrt(Cholesky.dot(mix, mix, count));
      deviations[row][k] = deviation;
      Arrays.setAll(mix, axis -> mix[axis] / deviation);
    }
    logVolumes[row] = (count * Math.log(2 * Math.PI) - modes.curvatures[row].logDeterminant()) / 2;
  }

  /** Puts a point in the latents' columns, with its weight but for the density's part. */
  private void place(Cubature rule, int point, int rows) {
    double[] normals = rule.points()[point];
    int count = normals.length;
    double unweighted = rule.weights()[point] * Math.exp(Cholesky.dot(normals, normals, count) / 2);
    Arrays.fill(weights, unweighted);
    double[] moved = new double[2];
    for (int k = 0; k < count; k++) {
      double[] column = density.input(inputs + k);
      for (int row = 0; row < rows; row++) {
        double mode = modes.modes[row][k];
        double normal = Cholesky.dot(mixing[row][k], normals, count);
        families.get(k).move(mode, deviations[row][k], normal, moved);
        column[row] = mode + moved[0];
        weights[row] *= moved[1] / deviations[row][k];
      }
    }
  }

  private void accumulate(TileValues values, Detail detail, int rows) {
    for (int input = 0; input < inputs && detail != Detail.VALUE; input++) {
      double[] slopes = values.slopes()[input];
      double[] sum = sums.slopes()[input];
      for (int row = 0; row < rows; row++) {
        sum[row] += weights[row] == 0 ? 0 : weights[row] * slopes[row];
      }
    }
    for (int index = 0; index < pairs.count(detail); index++) {
      InputPair pair = pairs.get(index);
      double[] first = values.slopes()[pair.first()];
      double[] second = values.slopes()[pair.second()];
      double[] sum = sums.curves()[index];
      for (int row = 0; row < rows; row++) {
        double curve = sources[index] < 0 ? 0 : values.curves()[sources[index]][row];
        sum[row] += weights[row] == 0 ? 0 : weights[row] * (curve + first[row] * second[row]);
      }
    }
  }

  private void finish(Detail detail, int rows) {
    for (int row = 0; row < rows; row++) {
      sums.value()[row] = modes.peaks[row] + logVolumes[row] + Math.log(mass[row]);
      sums.error()[row] = Math.pow(sums.error()[row] / mass[row], 2) / 2;
      for (double[] slopes : sums.slopes()) {
        slopes[row] /= mass[row];
      }
      for (int index = 0; index < pairs.count(detail); index++) {
        InputPair pair = pairs.get(index);
        double product = sums.slopes()[pair.first()][row] * sums.slopes()[pair.second()][row];
        sums.curves()[index][row] = sums.curves()[index][row] / mass[row] - product;
      }
    }
  }

  private boolean isRandom() {
    return families.size() > COARSE.size();
  }
}
