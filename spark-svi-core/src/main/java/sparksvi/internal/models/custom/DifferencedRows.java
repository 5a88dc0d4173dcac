package sparksvi.internal.models.custom;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import sparksvi.internal.arrow.Cholesky;
import sparksvi.internal.data.FieldBlock;
import sparksvi.internal.joint.Detail;
import sparksvi.internal.joint.Pairs;
import sparksvi.internal.joint.TileDensity;
import sparksvi.internal.models.custom.RowInputs.Element;

/**
 * A user's log joint on a tile, with its locals' priors. Second derivatives are differences of the
 * user's gradient. Only a row's own inputs are ever written, zeroed or read.
 */
final class DifferencedRows implements TileDensity {
  /** A step should change its own slope by about this share, whatever the units are. */
  private static final double CHANGE = 1e-7;

  private static final int MAX_RETRIES = 4;

  /** After so many halvings of a line, its ends give the slope, and then they all but meet. */
  private static final int SHORT = 10;

  private static final int VANISHING = 30;

  private final RowInputs inputs;
  private final RowInputs.Arguments arguments;
  private final int firstGrouped;
  private final int firstLocal;
  private final double logNormalizer;

  // By input.
  private final Unbounded[] variables;
  private final double[][] values;
  private final double[][] gradients;
  private final double[] steps;

  /** The last coordinate, with its value and that value's slope. */
  private final double[][] known;

  // By input and row.
  private final double[][] columns;
  private final int[][] indices;

  private final double[][] data;
  private final int[][] pairIndices;
  private final double[] spare;
  private final TileValues base;
  private final TileValues moved;

  /** The pairs are all of those among the inputs. */
  DifferencedRows(RowInputs inputs, Pairs pairs, int capacity) {
    this.inputs = inputs;
    arguments = inputs.new Arguments();
    List<Element> all = inputs.all();
    int count = all.size();
    firstLocal = count - inputs.locals().size();
    firstGrouped = firstLocal - inputs.grouped().size();
    logNormalizer =
        inputs.locals().stream().mapToDouble(each -> inputs.variable(each).logNormalizer()).sum();
    variables = all.stream().map(inputs::variable).toArray(Unbounded[]::new);
    values = all.stream().map(e -> arguments.of(e.variable()).values()).toArray(double[][]::new);
    gradients =
        all.stream().map(e -> arguments.of(e.variable()).gradient()).toArray(double[][]::new);
    steps = new double[count];
    known = new double[count][];
    columns = new double[count][capacity];
    indices = new int[count][capacity];
    for (int input = 0; input < count; input++) {
      steps[input] = CHANGE;
      known[input] = new double[] {Double.NaN, 0, 0};
      Arrays.fill(indices[input], all.get(input).index());
    }
    data = new double[capacity][inputs.columns()];
    pairIndices = new int[count][count];
    for (int index = 0; index < pairs.all().size(); index++) {
      pairIndices[pairs.get(index).first()][pairs.get(index).second()] = index;
    }
    spare = new double[capacity];
    base = TileValues.zeros(count, pairs.all().size(), capacity);
    moved = TileValues.zeros(count, 0, capacity);
  }

  void load(FieldBlock block, int from, int rows) {
    for (int column = 0; column < inputs.columns(); column++) {
      block.vectors(0).copy(column, from, rows, spare);
      for (int row = 0; row < rows; row++) {
        data[row][column] = spare[row];
      }
    }
    for (int input = firstGrouped; input < firstLocal; input++) {
      double[] groups = block.numbers(inputs.grouped().get(input - firstGrouped).grouping());
      for (int row = 0; row < rows; row++) {
        indices[input][row] = (int) groups[from + row];
      }
    }
  }

  @Override
  public double[] input(int index) {
    return columns[index];
  }

  @Override
  public TileValues evaluate(Detail detail, int rows) {
    run(rows, base);
    int first = detail == Detail.CURVATURE ? 0 : firstGrouped;
    for (int input = first; input < columns.length && detail != Detail.VALUE; input++) {
      double step = nudge(input, rows);
      for (int other = first; other <= input; other++) {
        double[] curves = base.curves()[pairIndices[input][other]];
        for (int row = 0; row < rows; row++) {
          curves[row] = (moved.slopes()[other][row] - base.slopes()[other][row]) / step;
        }
      }
    }
    return base;
  }

  /**
   * Says why differences cannot be trusted near some values of the dense inputs, if they cannot.
   * Each row halves a line through there, and keeps the half in which its slope changes more.
   *
   * @param mustBeFinite whether a row that is not finite is a fault, or is left out
   */
  Optional<String> flaw(double[] dense, int rows, boolean mustBeFinite) {
    double[] centre = Arrays.copyOf(dense, columns.length);
    double[] direction = new double[centre.length];
    along(centre, direction, new double[rows]);
    for (int input = 0; input < centre.length; input++) {
      // One row's information gives each input a unit.
      double[] slopes = base.slopes()[input];
      double unit = Math.sqrt(rows / Cholesky.dot(slopes, slopes, rows));
      double most = variables[input].isBounded() ? 1 : 1 + Math.abs(centre[input]);
      direction[input] = (unit < most ? unit : most) * Math.cos(input) / Math.sqrt(centre.length);
    }
    // By end and row, a place on the line, with the value and the slope there.
    double[][][] ends = new double[2][][];
    Arrays.setAll(ends, end -> along(centre, direction, filled(rows, end - 0.4)));
    double scale = 0;
    for (int row = 0; row < rows; row++) {
      double size = Math.abs(ends[0][row][2]) + Math.abs(ends[1][row][2]);
      if (Double.isFinite(size + ends[0][row][1] + ends[1][row][1])) {
        scale += size / rows;
      } else if (mustBeFinite) {
        return Optional.of("its log joint or gradient is not finite near the start");
      }
    }
    double error = 0;
    for (int halving = 1; halving <= VANISHING; halving++) {
      double[] places = new double[rows];
      Arrays.setAll(places, row -> (ends[0][row][0] + ends[1][row][0]) / 2);
      double[][] middles = along(centre, direction, places);
      for (int row = 0; row < rows; row++) {
        double[] low = ends[0][row];
        double[] high = ends[1][row];
        double slope = middles[row][2];
        if (halving == SHORT) {
          double miss = Math.abs(high[1] - low[1] - slope * (high[0] - low[0]));
          miss -= 1e-13 * Math.abs(low[1]);
          error += miss > 0 && Double.isFinite(miss) ? miss / (high[0] - low[0]) / rows : 0;
        }
        ends[Math.abs(slope - low[2]) > Math.abs(high[2] - slope) ? 1 : 0][row] = middles[row];
      }
    }
    for (int row = 0; row < rows; row++) {
      double jump = Math.abs(ends[1][row][2] - ends[0][row][2]);
      if (Double.isFinite(jump) && jump > 1e-3 * scale) {
        return Optional.of("its gradient jumps, and so has no curvature");
      }
    }
    return error > 0.01 * scale
        ? Optional.of("its gradient is not that of its log joint, as GradientChecker may show")
        : Optional.empty();
  }

  private static double[] filled(int rows, double value) {
    double[] column = new double[rows];
    Arrays.fill(column, value);
    return column;
  }

  private double[][] along(double[] centre, double[] direction, double[] places) {
    for (int input = 0; input < centre.length; input++) {
      Arrays.fill(columns[input], centre[input]);
      Cholesky.addScaled(columns[input], direction[input], places, places.length);
    }
    run(places.length, base);
    double[][] points = new double[places.length][];
    for (int row = 0; row < places.length; row++) {
      points[row] = new double[] {places[row], base.value()[row], 0};
      for (int input = 0; input < centre.length; input++) {
        points[row][2] += direction[input] * base.slopes()[input][row];
      }
    }
    return points;
  }

  /** Works the rows out with one input moved, and returns by how much. */
  private double nudge(int input, int rows) {
    double[] own = columns[input];
    double size = 0;
    for (int row = 0; row < rows; row++) {
      double distance = Math.abs(variables[input].origin() + own[row]);
      size = distance > size ? distance : size;
    }
    double least = 1e-30 + 1e-9 * (variables[input].isBounded() ? 1 + size : size);
    double most = variables[input].isBounded() ? 1e-5 : 1e-3 * (1 + size);
    double step = Math.max(least, Math.min(most, steps[input]));
    columns[input] = spare;
    for (int retry = 0; ; retry++) {
      for (int row = 0; row < rows; row++) {
        spare[row] = own[row] + step;
      }
      run(rows, moved);
      double excess = change(base.slopes()[input], moved.slopes()[input], rows) / CHANGE;
      double better = Math.max(least, Math.min(most, step / Math.max(1e-4, excess)));
      if (retry == MAX_RETRIES || !(better < step / 10 || better > step * 10)) {
        break;
      }
      step = better;
    }
    columns[input] = own;
    steps[input] = step;
    return step;
  }

  /** Slopes that are all zero give no measure, and then it is NaN. */
  private static double change(double[] before, double[] after, int rows) {
    double change = 0;
    double size = 0;
    for (int row = 0; row < rows; row++) {
      if (Double.isFinite(before[row] + after[row])) {
        change += Math.abs(after[row] - before[row]);
        size += Math.abs(before[row]);
      }
    }
    return size == 0 ? Double.NaN : change / size;
  }

  private void run(int rows, TileValues out) {
    for (int row = 0; row < rows; row++) {
      for (int input = 0; input < columns.length; input++) {
        double x = columns[input][row];
        double[] last = known[input];
        if (x != last[0]) {
          last[0] = x;
          last[1] = variables[input].value(x);
          last[2] = variables[input].slope(x, last[1]);
        }
        values[input][indices[input][row]] = last[1];
        gradients[input][indices[input][row]] = 0;
      }
      out.value()[row] = logNormalizer + logJoint(data[row]);
      for (int input = 0; input < columns.length; input++) {
        out.slopes()[input][row] = known[input][2] * gradients[input][indices[input][row]];
      }
    }
    for (int input = firstLocal; input < columns.length; input++) {
      variables[input].addLogPrior(columns[input], rows, out.value(), out.slopes()[input]);
    }
  }

  /**
   * A search tries values far out, which a model's own functions may refuse. Every row was worked
   * out near the start when it was read, so a fault of any other kind has shown there.
   */
  private double logJoint(double[] row) {
    try {
      return arguments.logJoint(row);
    } catch (IllegalArgumentException | ArithmeticException refused) {
      return Double.NaN;
    }
  }
}
