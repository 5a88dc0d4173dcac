package sparksvi.internal.language;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import sparksvi.internal.graph.Graph;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Op;

/** The values that a distribution allows, and a smooth map to them from free coordinates. */
interface Constraint {
  /** A value, and the logarithm of the map's Jacobian determinant there. */
  record Mapped(List<Node> value, Node logJacobian) {}

  /** Takes as many coordinates as it needs. */
  Mapped map(Supplier<Node> coordinates);

  /** Returns 1 if the value is allowed, and otherwise 0. */
  Node allows(List<Node> value);

  /** Completes "it must be". */
  String describe();

  /** Whether its values are whole numbers, to which there is no smooth map. */
  default boolean isDiscrete() {
    return false;
  }

  /** Shares that sum to 1: the softmax of the coordinates and a last 0. */
  record Simplex(int size, Graph graph) implements Constraint {
    /** Allows for shares that were typed with a few digits. */
    private static final double TOLERANCE = 1e-5;

    @Override
    public Mapped map(Supplier<Node> coordinates) {
      List<Node> logits = new ArrayList<>();
      while (logits.size() < size - 1) {
        logits.add(coordinates.get());
      }
      logits.add(graph.constant(0));
      return mapped(Vectors.softmax(logits));
    }

    /**
     * The map for a row's latent. Each coordinate is the logit of what its share takes of the rest,
     * so that under a Dirichlet they are independent betas, which integrate well.
     */
    Mapped breakStick(Supplier<Node> coordinates) {
      List<Node> shares = new ArrayList<>();
      Node logRest = graph.constant(0);
      while (shares.size() < size - 1) {
        Node taken = coordinates.get().map(Op.SIGMOID);
        shares.add(logRest.plus(taken.log()).exp());
        logRest = logRest.plus(taken.logComplement());
      }
      shares.add(logRest.exp());
      return mapped(shares);
    }

    /** The Jacobian of either map is the product of the shares. */
    private Mapped mapped(List<Node> shares) {
      return new Mapped(shares, graph.sum(shares.stream().map(Node::log).toList()));
    }

    @Override
    public Node allows(List<Node> value) {
      Node zero = graph.constant(0);
      return value.stream().map(zero::below).reduce(sumsToOne(value), Node::times);
    }

    static Node sumsToOne(List<Node> shares) {
      Node total = shares.get(0).graph().sum(shares);
      return total.complement().map(Op.ABS).below(total.of(TOLERANCE));
    }

    @Override
    public String describe() {
      return "positive shares that sum to 1";
    }
  }

  /**
   * A correlation matrix L L'. The tanh of a coordinate is a partial correlation, which is the
   * share that an entry of L takes of what is left of its row's length (Lewandowski, Kurowicka and
   * Joe, "Generating Random Correlation Matrices Based on Vines and Extended Onion Method").
   */
  record Correlation(int size, Graph graph) implements Constraint {
    @Override
    public Mapped map(Supplier<Node> coordinates) {
      Node[][] factor = new Node[size][];
      List<Node> logJacobian = new ArrayList<>();
      for (int row = 0; row < size; row++) {
        factor[row] = new Node[row + 1];
        Node logLeft = graph.constant(0);
        for (int column = 0; column < row; column++) {
          Node free = coordinates.get();
          // log(1 - tanh^2)
          Node logRest = free.minus(free.times(2).map(Op.SOFTPLUS)).plus(Math.log(2)).times(2);
          factor[row][column] = free.map(Op.TANH).times(logLeft.exp());
          logLeft = logLeft.plus(logRest.times(0.5));
          logJacobian.add(logRest.times((size - column) / 2.0));
        }
        factor[row][row] = logLeft.exp();
      }
      List<Node> matrix = new ArrayList<>();
      for (int row = 0; row < size; row++) {
        for (int column = 0; column < size; column++) {
          matrix.add(
              row == column
                  ? graph.constant(1)
                  : Vectors.dot(List.of(factor[row]), List.of(factor[column])));
        }
      }
      return new Mapped(matrix, graph.sum(logJacobian));
    }

    @Override
    public Node allows(List<Node> value) {
      Node allowed = Vectors.isCovariance(value, size);
      for (int row = 0; row < size; row++) {
        allowed = allowed.times(Simplex.sumsToOne(List.of(value.get(row * size + row))));
      }
      return allowed;
    }

    @Override
    public String describe() {
      return "a correlation matrix";
    }
  }

  /** Several values, one after another. */
  record Each(List<Constraint> parts, int partSize) implements Constraint {
    @Override
    public Mapped map(Supplier<Node> coordinates) {
      List<Mapped> mapped = parts.stream().map(part -> part.map(coordinates)).toList();
      List<Node> logJacobians = mapped.stream().map(Mapped::logJacobian).toList();
      return new Mapped(
          mapped.stream().flatMap(part -> part.value.stream()).toList(),
          logJacobians.get(0).graph().sum(logJacobians));
    }

    @Override
    public Node allows(List<Node> value) {
      Node allowed = value.get(0).of(1);
      for (int part = 0; part < parts.size(); part++) {
        allowed = allowed.times(parts.get(part).allows(Vectors.part(value, part, partSize)));
      }
      return allowed;
    }

    @Override
    public String describe() {
      return parts.get(0).describe();
    }

    @Override
    public boolean isDiscrete() {
      return parts.get(0).isDiscrete();
    }
  }
}
