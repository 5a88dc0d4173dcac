package sparksvi.internal.models.custom;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import sparksvi.BadInputException;
import sparksvi.internal.data.FieldBlock.Fields;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.data.VectorColumn.Entries;
import sparksvi.internal.models.custom.RowInputs.Element;
import sparksvi.internal.models.custom.RowInputs.Grouped;
import sparksvi.math.RandomStream;

/**
 * Finds a model's groups from where its gradient is zero, at a point with nothing special about it.
 * Each row's long gradients are scanned this once, and never in a pass. It serves one thread.
 */
final class GroupFinder {
  /** A vector with no more elements, and no scale, is fitted better among the dense globals. */
  private static final int SHORT_VECTOR = 20;

  private static final int NONE = -1;
  private static final int SEVERAL = -2;

  private final RowInputs inputs;
  private final RowInputs.Arguments arguments;
  private final double[][] point;
  private final double[] zeros;

  /** The point is very near the origin, where no large column has saturated a link. */
  GroupFinder(RowInputs inputs) {
    this.inputs = inputs;
    arguments = inputs.new Arguments();
    point = new double[inputs.variables().size()][];
    RandomStream random = RandomStream.of(0);
    for (int variable = 0; variable < point.length; variable++) {
      point[variable] = new double[inputs.variables().get(variable).size()];
      for (int k = 0; k < point[variable].length; k++) {
        point[variable][k] = 1e-10 * (1 + random.nextOpenUniform());
        set(new Element(variable, k), point[variable][k]);
      }
    }
    zeros = new double[inputs.variables().stream().mapToInt(Unbounded::size).max().orElse(0)];
  }

  /** Returns the inputs with the groups that these rows show. */
  RowInputs survey(List<SparseRow> sample) {
    int[][] used = new int[inputs.globals()][sample.size()];
    for (int row = 0; row < sample.size(); row++) {
      arguments.logJoint(sample.get(row).toDense(inputs.columns()));
      for (int variable = 0; variable < used.length; variable++) {
        used[variable][row] = takeUsed(variable);
      }
    }
    List<Integer> candidates =
        IntStream.range(0, used.length)
            .filter(v -> point[v].length > 1 && Arrays.stream(used[v]).allMatch(k -> k != SEVERAL))
            .boxed()
            .toList();
    List<Element> scales =
        new ArrayList<>(
            inputs.elements(
                IntStream.range(0, used.length)
                    .filter(v -> !candidates.contains(v) && point[v].length <= SHORT_VECTOR)));
    List<Grouped> found = new ArrayList<>();
    for (int variable : candidates) {
      int grouping =
          found.stream()
              .filter(other -> point[other.variable()].length == point[variable].length)
              .filter(other -> agree(used[other.variable()], used[variable]))
              .mapToInt(Grouped::grouping)
              .findFirst()
              .orElse(inputs.with(found).groupings());
      Grouped vector = scaled(variable, grouping, scales, sample, used[variable]);
      if (vector.scale() != null || point[variable].length > SHORT_VECTOR) {
        found.add(vector);
        scales.remove(vector.scale());
      }
    }
    found.sort(Comparator.comparingInt(Grouped::grouping));
    return inputs.with(found);
  }

  /**
   * Returns a row with its groups, or throws a {@link BadInputException} if it belies the survey.
   * The groups are among its numbers too, since a sample's levels are numbered anew.
   */
  Fields read(SparseRow row) {
    double[] dense = row.toDense(inputs.columns());
    arguments.logJoint(dense);
    int[] used = inputs.grouped().stream().mapToInt(each -> takeUsed(each.variable())).toArray();
    int[] levels = new int[inputs.groupings()];
    Arrays.fill(levels, NONE);
    for (int index = 0; index < used.length; index++) {
      Grouped vector = inputs.grouped().get(index);
      int level = used[index];
      int known = levels[vector.grouping()];
      if (level == SEVERAL
          || (level != NONE && known != NONE && level != known)
          || (vector.scale() != null && !isScaled(vector, dense, level))) {
        throw new BadInputException(
            inputs.variables().get(vector.variable()).name() + " is not used as in other rows");
      }
      levels[vector.grouping()] = Math.max(known, level);
    }
    Arrays.setAll(levels, grouping -> Math.max(0, levels[grouping]));
    double[] values = new double[row.values.length];
    Arrays.setAll(values, entry -> row.values[entry]);
    return new Fields(
        Arrays.stream(levels).asDoubleStream().toArray(),
        new Entries[] {new Entries(inputs.columns(), row.columns, values)},
        levels);
  }

  private static boolean agree(int[] first, int[] second) {
    return IntStream.range(0, first.length)
        .allMatch(row -> first[row] == second[row] || first[row] == NONE || second[row] == NONE);
  }

  /** The power is measured at one point, and checked where both the scale and u are others. */
  private Grouped scaled(
      int variable, int grouping, List<Element> scales, List<SparseRow> sample, int[] used) {
    Grouped plain = new Grouped(variable, grouping, null, 0);
    if (inputs.variables().get(variable).isBounded()) {
      return plain;
    }
    for (Element scale : scales) {
      double power = Double.NaN;
      for (int row = 0; row < used.length && Double.isNaN(power); row++) {
        double[] dense = sample.get(row).toDense(inputs.columns());
        double[] slopes = logSlopes(variable, used[row], scale, 1, dense);
        power = slopes[1] / slopes[0];
      }
      Grouped vector = new Grouped(variable, grouping, scale, power);
      if (Math.abs(power) > 0.01
          && IntStream.range(0, used.length)
              .allMatch(
                  row -> isScaled(vector, sample.get(row).toDense(inputs.columns()), used[row]))) {
        return vector;
      }
    }
    return plain;
  }

  /** By Euler's identity, f depends only on u exp(c x) if df/dx = c u df/du. */
  private boolean isScaled(Grouped vector, double[] row, int level) {
    double[] slopes =
        logSlopes(vector.variable(), level, Objects.requireNonNull(vector.scale()), 0, row);
    return !(Math.abs(slopes[1] - vector.power() * slopes[0]) > 1e-8 * Math.abs(slopes[1]));
  }

  /** Returns u df/du and df/dx, with the row's element u at a value that goes with x. */
  private double[] logSlopes(int variable, int level, Element scale, double x, double[] row) {
    Element own = new Element(variable, Math.max(0, level));
    double u = 1.1 * x - 0.4;
    arguments.of(variable).values()[own.index()] = u;
    double slope = inputs.variable(scale).slope(x, set(scale, x));
    double[] ofScale = arguments.of(scale.variable()).gradient();
    double[] ofGroups = arguments.of(variable).gradient();
    ofScale[scale.index()] = 0;
    ofGroups[own.index()] = 0;
    arguments.logJoint(row);
    double[] slopes = {u * ofGroups[own.index()], slope * ofScale[scale.index()]};
    set(own, point[variable][own.index()]);
    set(scale, point[scale.variable()][scale.index()]);
    inputs.grouped().forEach(vector -> takeUsed(vector.variable()));
    return slopes;
  }

  private double set(Element element, double x) {
    double value = inputs.variable(element).value(x);
    arguments.of(element.variable()).values()[element.index()] = value;
    return value;
  }

  /** Returns the one element that has a gradient, and leaves none with any. */
  private int takeUsed(int variable) {
    double[] gradient = arguments.of(variable).gradient();
    int size = gradient.length;
    int used = NONE;
    for (int from = 0; from < size; from++) {
      int gap = Arrays.mismatch(gradient, from, size, zeros, from, size);
      if (gap < 0) {
        break;
      }
      from += gap;
      used = gradient[from] == 0 ? used : used == NONE ? from : SEVERAL;
      gradient[from] = 0;
    }
    return used;
  }
}
