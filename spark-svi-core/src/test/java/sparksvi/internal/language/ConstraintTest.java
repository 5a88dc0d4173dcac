package sparksvi.internal.language;

import static org.assertj.core.api.Assertions.assertThat;
import static sparksvi.Differences.assertClose;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.Formulas;
import sparksvi.MonteCarlo;
import sparksvi.internal.graph.Graph;
import sparksvi.internal.graph.Leaf;
import sparksvi.internal.graph.Node;
import sparksvi.math.RandomStream;

/** Each map lands in its constraint, and its log Jacobian is that of a numerical determinant. */
class ConstraintTest {
  private final Graph graph = new Graph();

  @ParameterizedTest
  @CsvSource({"-Infinity,Infinity", "2,Infinity", "-Infinity,-1", "-1,3"})
  void intervalsAndOrderedVectors(double lower, double upper) {
    Interval range = Interval.open(graph.constant(lower), graph.constant(upper));
    assertJacobian(range, range::map, element -> true);
    Constraint each = new Constraint.Each(List.of(range, range), 1);
    assertJacobian(each, each::map, element -> true);
    List<Law> parts = Collections.nCopies(4, new BoundedLaws.UniformLaw(range));
    Constraint ordered =
        new CombinedLaws.OrderedLaw(new CombinedLaws.IndependentLaw(parts, 1), range);
    assertJacobian(ordered, ordered::map, element -> true);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 5})
  void simplexesAndCorrelations(int size) {
    Constraint.Simplex simplex = new Constraint.Simplex(size, graph);
    assertJacobian(simplex, simplex::map, element -> element < size - 1);
    assertJacobian(simplex, simplex::breakStick, element -> element < size - 1);
    Constraint correlation = new Constraint.Correlation(size, graph);
    assertJacobian(correlation, correlation::map, element -> element % size < element / size);
  }

  @Test
  void valuesOutsideAreRefused() {
    Constraint simplex = new Constraint.Simplex(2, graph);
    assertThat(allows(simplex, 0.5, 0.6)).isFalse();
    assertThat(allows(simplex, -0.5, 1.5)).isFalse();
    Constraint correlation = new Constraint.Correlation(2, graph);
    assertThat(allows(correlation, 1, 0.5, 0.4, 1)).isFalse();
    assertThat(allows(correlation, 1, 1.5, 1.5, 1)).isFalse();
    assertThat(allows(correlation, 2, 0, 0, 1)).isFalse();
    Interval counts = Interval.counts(graph.constant(3));
    assertThat(List.of(-1.0, 0.0, 0.5, 3.0, 4.0, Double.NaN))
        .filteredOn(x -> allows(counts, x))
        .containsExactly(0.0, 3.0);
  }

  private boolean allows(Constraint constraint, double... value) {
    return constraint.allows(StepValues.each(value.length, k -> graph.constant(value[k]))).is(1);
  }

  private void assertJacobian(
      Constraint constraint, Function<Supplier<Node>, Constraint.Mapped> map, IntPredicate isFree) {
    List<Node> coordinates = new ArrayList<>();
    Constraint.Mapped mapped =
        map.apply(
            () -> {
              coordinates.add(graph.leaf(Leaf.of(Leaf.Kind.GLOBAL, 0, coordinates.size())));
              return coordinates.get(coordinates.size() - 1);
            });
    double[] x = RandomStream.of(3).doubles(coordinates.size(), -1.5, 1.5).toArray();
    Formulas value = new Formulas(mapped.value());
    double[][] jacobian =
        IntStream.range(0, mapped.value().size())
            .filter(isFree)
            .mapToObj(element -> MonteCarlo.gradientOf(at -> value.at(at)[element], x))
            .toArray(double[][]::new);
    double determinant =
        new LUDecomposition(MatrixUtils.createRealMatrix(jacobian)).getDeterminant();
    double given = new Formulas(List.of(mapped.logJacobian())).at(x)[0];
    assertClose("log Jacobian", given, Math.log(Math.abs(determinant)), 1e-7);
    assertThat(allows(constraint, value.at(x))).isTrue();
  }
}
