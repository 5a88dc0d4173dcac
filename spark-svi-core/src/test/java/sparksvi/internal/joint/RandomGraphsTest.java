package sparksvi.internal.joint;

import static sparksvi.Differences.assertClose;
import static sparksvi.model.Distribution.flat;
import static sparksvi.model.Distribution.normal;
import static sparksvi.model.Functions.exp;
import static sparksvi.model.Functions.logSumExp;
import static sparksvi.model.Functions.sin;
import static sparksvi.model.Functions.softplus;
import static sparksvi.model.Functions.tanh;
import static sparksvi.model.Functions.vector;
import static sparksvi.model.Functions.where;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import sparksvi.Arrows;
import sparksvi.Differences;
import sparksvi.FieldTable;
import sparksvi.internal.arrow.ArrowFactor;
import sparksvi.math.RandomStream;
import sparksvi.model.Expr;
import sparksvi.model.ModelRow;

/**
 * Random formulas of globals, children, nested and crossed groups and a row's latents, each built
 * both in the language and in plain Java.
 */
class RandomGraphsTest {
  /** A tile has 256 rows. */
  private static final List<Integer> SIZES = List.of(1, 12, 255, 256, 257, 30, 513);

  private static final int SPARSE_WIDTH = 5;

  /** The coordinates, which are drawn once the model is traced. */
  private double[] x = {};

  private Layout layout = new Layout(List.of(), 0, List.of(), List.of(), 0, false);
  private RandomStream random = RandomStream.of(0);
  private final List<Both> leaves = new ArrayList<>();
  private IntToDoubleFunction rowDensity = row -> 0;

  private record Both(Expr traced, IntToDoubleFunction plain) {
    double at(int row) {
      return plain.applyAsDouble(row);
    }

    Both with(Both other, BinaryOperator<Expr> inModel, DoubleBinaryOperator inJava) {
      return new Both(
          inModel.apply(traced, other.traced), row -> inJava.applyAsDouble(at(row), other.at(row)));
    }
  }

  static IntStream seeds() {
    return IntStream.range(0, 28);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void valueAndDerivativesMatch(int seed) {
    random = RandomStream.of(seed);
    int rows = SIZES.get(seed % SIZES.size());
    int latents = rows < 100 || seed < SIZES.size() ? seed % 3 : 0;
    FieldTable table =
        new FieldTable(rows)
            .number("y", RandomGraphsTest::y)
            .number("i", row -> row % 3)
            .number("ofTown", row -> y(row % 4))
            .vector("dense", row -> fill(4, k -> y(4 * row + k)))
            .vector("sparse", row -> fill(SPARSE_WIDTH, k -> sparse(row, k)))
            .grouping("region", row -> row % 2)
            .grouping("town", row -> row % 4)
            .grouping("year", row -> row % 3);
    JointDensity density = table.density(row -> trace(row, latents));
    layout = density.layout();
    x = random.doubles(layout.size(), -1, 1).toArray();
    Totals whole = Differences.at(density, x);
    assertClose("value", whole.value(), priors() + sum(rows, rowDensity), 1e-10);
    Spot spot = Differences.point(density, x);
    if (rows < 100 && latents == 0) {
      spot =
          new Spot(
              x, new ArrowFactor(Arrows.random(layout.from(layout.outer()), random)).covariance());
    }
    Differences.assertDerivatives(density, spot, 1e-5);
    if (rows > 1) {
      assertBlocksAddUp(density, table, rows);
    }
  }

  /** The first block sets the size of a tile, and a sparse field may be dense in a short block. */
  private void assertBlocksAddUp(JointDensity density, FieldTable table, int rows) {
    List<JointTerm> terms = density.terms().stream().filter(t -> t.table() == Joint.ROWS).toList();
    Visit visit =
        new Visit(layout, terms, List.of(Differences.point(density, x)), Detail.CURVATURE);
    Totals one = density.rows().sum(visit).get(0);
    Totals many =
        visit
            .over(List.of(table.block(1, 6), table.block(6, rows), table.block(0, 1)).iterator())
            .get(0);
    for (int array = 0; array < 3; array++) {
      double[] expected = one.arrays().get(array);
      for (int k = 0; k < expected.length; k++) {
        assertClose("sum over blocks", many.arrays().get(array)[k], expected[k], 1e-9);
      }
    }
  }

  /** The globals are a, the children b, c, and w. */
  private void trace(ModelRow row, int latents) {
    Expr a = row.sample("a", flat());
    Expr b = row.sample("b", normal(a, 1), 3);
    Expr c = row.sample("c", flat());
    Expr w = row.sample("w", flat(), 4);
    Expr region = row.sampleBy("region", "r", normal(0, exp(c)));
    Expr town = row.sampleBy("town", "t", normal(region.plus(a.times(row.field("ofTown"))), 1), 2);
    Expr year = row.sampleBy("year", "u", flat());
    row.term(sin(year.times(c)));
    Expr dense = row.field("dense");
    Expr y = row.field("y");
    leaves.addAll(
        List.of(
            new Both(a, r -> global(0)),
            new Both(c, r -> global(4)),
            new Both(y, RandomGraphsTest::y),
            new Both(b.get(row.field("i")), r -> global(1 + r % 3)),
            new Both(dense.dot(w), r -> sum(4, k -> y(4 * r + k) * global(5 + k))),
            new Both(dense.dot(vector(b, c)), r -> sum(4, k -> y(4 * r + k) * global(1 + k))),
            new Both(dense.slice(0, 3).dot(b), r -> sum(3, k -> y(4 * r + k) * global(1 + k))),
            new Both(
                row.field("sparse").dot(vector(a, b, c)),
                r -> sum(5, k -> sparse(r, k) * global(k))),
            new Both(
                row.field("sparse").dot(vector(c, w)),
                r -> sum(5, k -> sparse(r, k) * global(4 + k))),
            new Both(region, r -> group(0, r % 2, 0)),
            new Both(town.get(0), r -> group(1, r % 4, 0)),
            new Both(town.get(1).times(y), r -> group(1, r % 4, 1) * y(r)),
            new Both(year, r -> group(2, r % 3, 0))));
    Both mean = formula(3);
    Both load = formula(1);
    Both extra = formula(2);
    // Normal latents only add to the variance.
    Expr noise = latents == 0 ? y.times(0) : row.samplePerRow("z", normal(0, 1), latents).sum();
    row.observe(y, normal(mean.traced.plus(noise.times(load.traced)), 1));
    row.term(extra.traced.times(y));
    rowDensity =
        r -> {
          double scale = Math.sqrt(1 + latents * Math.pow(load.at(r), 2));
          return logNormal(y(r) - mean.at(r), scale) + extra.at(r) * y(r);
        };
  }

  private Both formula(int depth) {
    if (depth == 0) {
      return leaves.get(random.nextInt(leaves.size()));
    }
    Both left = formula(depth - 1);
    Both right = formula(random.nextInt(depth));
    Both field = leaves.get(2);
    return switch (random.nextInt(11)) {
      case 0, 1 -> left.with(right, Expr::plus, Double::sum);
      case 2 -> left.with(right, Expr::minus, (p, q) -> p - q);
      case 3 -> left.with(right, Expr::times, (p, q) -> p * q);
      case 4 ->
          left.with(right, (p, q) -> p.over(softplus(q)), (p, q) -> p / Math.log1p(Math.exp(q)));
      case 5 -> left.with(right, (p, q) -> tanh(p).minus(q), (p, q) -> Math.tanh(p) - q);
      case 6 -> left.with(right, (p, q) -> sin(p).plus(p).plus(q), (p, q) -> Math.sin(p) + p + q);
      case 7 -> left.with(field, (p, q) -> p.negated().over(q.plus(2)), (p, q) -> -p / (q + 2));
      case 8 -> left.with(field, (p, q) -> p.times(q).plus(p), (p, q) -> p * q + p);
      case 9 ->
          left.with(
              right,
              (p, q) -> logSumExp(vector(p, q)),
              (p, q) -> Math.log(Math.exp(p) + Math.exp(q)));
      default ->
          new Both(
              where(field.traced.isBelow(0), left.traced, right.traced),
              row -> (y(row) < 0 ? left : right).at(row));
    };
  }

  private double priors() {
    List<Integer> levels = layout.groupings().stream().map(tier -> tier.levels()).toList();
    IntToDoubleFunction town =
        g -> sum(2, k -> logNormal(group(1, g, k) - group(0, g % 2, 0) - global(0) * y(g), 1));
    return sum(3, k -> logNormal(global(1 + k) - global(0), 1))
        + sum(levels.get(0), g -> logNormal(group(0, g, 0), Math.exp(global(4))))
        + sum(levels.get(1), town)
        + sum(levels.get(2), g -> Math.sin(group(2, g, 0) * global(4)));
  }

  private double global(int index) {
    return x[layout.globals().get(index)];
  }

  private double group(int grouping, int level, int coordinate) {
    return x[layout.position(grouping, level, coordinate)];
  }

  private static double y(int row) {
    return Math.sin(1 + 2.3 * row);
  }

  private static double sparse(int row, int element) {
    return row % 7 == element || (row % 7 == 0 && element == 3) ? y(row + element) : 0;
  }

  private static double logNormal(double residual, double scale) {
    return -Math.pow(residual / scale, 2) / 2 - Math.log(scale * Math.sqrt(2 * Math.PI));
  }

  private static double[] fill(int size, IntToDoubleFunction element) {
    return IntStream.range(0, size).mapToDouble(element).toArray();
  }

  private static double sum(int size, IntToDoubleFunction term) {
    return IntStream.range(0, size).mapToDouble(term).sum();
  }
}
