package sparksvi.internal.language;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import sparksvi.internal.graph.Graph;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Op;

/** The distributions of vectors and matrices. */
final class VectorLaws {
  private VectorLaws() {}

  record DirichletLaw(List<Node> concentrations, Graph graph) implements Law {
    @Override
    public Node logDensity(List<Node> value) {
      List<Node> terms = new ArrayList<>(List.of(graph.sum(concentrations).logGamma()));
      for (int k = 0; k < value.size(); k++) {
        Node concentration = concentrations.get(k);
        terms.add(concentration.plus(-1).times(value.get(k).log()).minus(concentration.logGamma()));
      }
      return graph.sum(terms);
    }

    @Override
    public List<Node> draw(Supplier<Node> uniforms) {
      return Vectors.softmax(
          concentrations.stream().map(a -> a.map(Op.LOG_GAMMA_DRAW, uniforms.get())).toList());
    }

    @Override
    public List<Node> means() {
      Node total = graph.sum(concentrations);
      return concentrations.stream().map(a -> a.over(total)).toList();
    }

    @Override
    public ValueSpace space() {
      return new ValueSpace.Simplex(concentrations.size(), graph);
    }
  }

  /** Its partial correlations are independent, and those of a column are 2 Beta(b, b) - 1. */
  record LkjLaw(int size, Node concentration) implements Law {
    @Override
    public Node logDensity(List<Node> value) {
      Node density =
          concentration
              .plus(-1)
              .times(2)
              .times(Vectors.logDeterminant(Vectors.cholesky(value, size)));
      for (int column = 0; column < size - 1; column++) {
        Node b = shape(column);
        Node logMass = b.times(2).plus(-1).times(Math.log(2)).plus(b.map(Op.LOG_BETA, b));
        density = density.minus(logMass.times(size - 1 - column));
      }
      return density;
    }

    @Override
    public List<Node> draw(Supplier<Node> uniforms) {
      List<Node> coordinates = new ArrayList<>();
      for (int row = 0; row < size; row++) {
        for (int column = 0; column < row; column++) {
          Node first = shape(column).map(Op.LOG_GAMMA_DRAW, uniforms.get());
          Node second = shape(column).map(Op.LOG_GAMMA_DRAW, uniforms.get());
          coordinates.add(first.minus(second).times(0.5));
        }
      }
      return space().map(coordinates.iterator()::next).value();
    }

    @Override
    public List<Node> means() {
      return space().map(() -> concentration.of(0)).value();
    }

    @Override
    public ValueSpace space() {
      return new ValueSpace.Correlation(size, concentration.graph());
    }

    private Node shape(int column) {
      return concentration.plus((size - 2 - column) / 2.0);
    }
  }

  /** The covariance is S L L' S, with the scales on the diagonal of S. */
  record MultivariateNormalLaw(List<Node> means, List<Node> scales, List<List<Node>> factor)
      implements Law {
    @Override
    public Node logDensity(List<Node> value) {
      List<Node> residuals = new ArrayList<>();
      Node logVolume = Vectors.logDeterminant(factor);
      for (int k = 0; k < value.size(); k++) {
        residuals.add(value.get(k).minus(means.get(k)).times(scales.get(k).inverse()));
        logVolume = logVolume.plus(scales.get(k).log());
      }
      List<Node> white = Vectors.solve(factor, residuals);
      Node constant = logVolume.plus(value.size() * Math.log(2 * Math.PI) / 2);
      return Vectors.dot(white, white).times(-0.5).minus(constant);
    }

    @Override
    public List<Node> draw(Supplier<Node> uniforms) {
      List<Node> white = means.stream().map(k -> uniforms.get().map(Op.NORMAL_QUANTILE)).toList();
      return IntStream.range(0, means.size())
          .mapToObj(k -> means.get(k).plus(scales.get(k).times(Vectors.dot(factor.get(k), white))))
          .toList();
    }

    @Override
    public ValueSpace space() {
      return new ValueSpace.Each(Collections.nCopies(means.size(), Interval.all(means.get(0))), 1);
    }
  }
}
