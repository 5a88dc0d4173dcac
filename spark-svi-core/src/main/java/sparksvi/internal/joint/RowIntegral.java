package sparksvi.internal.joint;

import java.util.Arrays;
import java.util.List;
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
  /** The points on each axis for one, two and three latents. More latents get random points. */
  private static final List<Integer> ORDERS = List.of(11, 7, 5);

  private static final int RANDOM_POINTS = 128;

  private final TileDensity density;
  private final int inputs;
  private final Pairs pairs;
  private final List<RowFamily> families;
  private final RowModes modes;

  /** For each of this density's pairs, its place among the whole one's, or -1. */
  private final int[] sources;

  private Cubature rule;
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
    sources = pairs.all().stream().mapToInt(whole.all()::indexOf).toArray();
    int count = families.size();
    rule = isRandom() ? randomRule(0) : Cubature.grid(count, ORDERS.get(count - 1));
    sums = TileValues.zeros(inputs, sources.length, capacity);
    mass = new double[capacity];
    weights = new double[capacity];
    deviations = new double[capacity][count];
    mixing = new double[capacity][count][count];
    logVolumes = new double[capacity];
  }

  /** Returns how many times a row's density is worked out, roughly. */
  public static int points(int latents) {
    int search = 4;
    return search
        + (latents > ORDERS.size()
            ? RANDOM_POINTS
            : (int) Math.pow(ORDERS.get(latents - 1), latents));
  }

  /** Call it for each new tile. The key chooses any random points. */
  public void restart(long key) {
    modes.forget();
    rule = isRandom() ? randomRule(key) : rule;
  }

  @Override
  public double[] input(int index) {
    return density.input(index);
  }

  @Override
  public TileValues evaluate(Detail detail, int rows) {
    return evaluate(detail, rows, ignored -> {});
  }

  /** Hears of each point while the density is there, with the rows' weights before scaling. */
  public interface PointListener {
    void accept(double[] weights);
  }

  public TileValues evaluate(Detail detail, int rows, PointListener listener) {
    modes.find(rows);
    for (int row = 0; row < rows; row++) {
      spread(row);
    }
    sums.clear();
    Arrays.fill(mass, 0);
    for (int point = 0; point < rule.size(); point++) {
      place(point, rows);
      TileValues values = density.evaluate(detail, rows);
      double contrast = contrast(point);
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
    return sums;
  }

  private void spread(int row) {
    int count = families.size();
    if (!Double.isFinite(modes.peaks[row])) {
      return;
    }
    for (int axis = 0; axis < count; axis++) {
      double[] unit = new double[count];
      unit[axis] = 1;
      double[] column = modes.curvatures[row].solveUpper(unit);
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
  private void place(int point, int rows) {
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

  /**
   * The weighted mean of this is about as large as the integral's error: the two halves of random
   * points against each other, or the last Hermite term that a grid can see.
   */
  private double contrast(int point) {
    if (isRandom()) {
      return point < rule.size() / 2 ? 1 : -1;
    }
    int degree = ORDERS.get(families.size() - 1) - 1;
    return Arrays.stream(rule.points()[point]).map(x -> Cubature.hermite(degree, x)).sum();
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
    return families.size() > ORDERS.size();
  }

  /** Its covariance is exactly the identity, so a normal is exact. */
  private Cubature randomRule(long key) {
    return Cubature.equallyWeighted(
        NormalDraws.paired(RANDOM_POINTS, families.size(), RandomStream.of(key)));
  }
}
