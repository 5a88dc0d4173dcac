package sparksvi.internal.language;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Op;

/** Linear algebra on lists of formulas. A matrix goes row by row. */
final class Vectors {
  private static final double SYMMETRY_TOLERANCE = 1e-6;

  private Vectors() {}

  static List<Node> part(List<Node> whole, int index, int size) {
    return whole.subList(index * size, (index + 1) * size);
  }

  /** The shorter is padded with zeros. The first must have an element. */
  static Node dot(List<Node> a, List<Node> b) {
    List<Node> products =
        IntStream.range(0, Math.min(a.size(), b.size()))
            .mapToObj(k -> a.get(k).times(b.get(k)))
            .toList();
    return a.get(0).graph().sum(products);
  }

  static List<Node> softmax(List<Node> logits) {
    Node total = logits.get(0).graph().logSumExp(logits);
    return logits.stream().map(logit -> logit.minus(total).exp()).toList();
  }

  static List<Node> cumulativeSum(List<Node> terms) {
    List<Node> sums = new ArrayList<>();
    for (Node term : terms) {
      sums.add(sums.isEmpty() ? term : sums.get(sums.size() - 1).plus(term));
    }
    return sums;
  }

  /** Returns the choice that an index from 0 names. */
  static Node pick(List<Node> choices, Node index) {
    Node picked = choices.get(choices.size() - 1);
    for (int k = choices.size() - 2; k >= 0; k--) {
      picked = index.equalTo(index.of(k)).choose(choices.get(k), picked);
    }
    return picked;
  }

  /** Returns the rows of the lower triangular L for which L L' is the matrix. */
  static List<List<Node>> cholesky(List<Node> matrix, int size) {
    List<List<Node>> factor = new ArrayList<>();
    for (int row = 0; row < size; row++) {
      List<Node> entries = solve(factor, matrix.subList(row * size, row * size + row));
      Node diagonal = matrix.get(row * size + row);
      entries.add((row == 0 ? diagonal : diagonal.minus(dot(entries, entries))).map(Op.SQRT));
      factor.add(entries);
    }
    return factor;
  }

  /** Returns the x for which L x = b. */
  static List<Node> solve(List<List<Node>> factor, List<Node> b) {
    List<Node> x = new ArrayList<>();
    for (int row = 0; row < b.size(); row++) {
      x.add(b.get(row).minus(dot(factor.get(row), x)).over(factor.get(row).get(row)));
    }
    return x;
  }

  static Node logDeterminant(List<List<Node>> factor) {
    List<Node> logs = factor.stream().map(row -> row.get(row.size() - 1).log()).toList();
    return logs.get(0).graph().sum(logs);
  }

  /** Returns 1 if a matrix is symmetric and positive definite. */
  static Node isCovariance(List<Node> matrix, int size) {
    Node log = logDeterminant(cholesky(matrix, size));
    Node allowed = Interval.all(log).allows(List.of(log));
    for (int row = 0; row < size; row++) {
      for (int column = 0; column < row; column++) {
        Node gap = matrix.get(row * size + column).minus(matrix.get(column * size + row));
        Node scale = matrix.get(row * size + row).times(matrix.get(column * size + column));
        Node slack = scale.map(Op.SQRT).times(SYMMETRY_TOLERANCE);
        allowed = allowed.times(gap.map(Op.ABS).below(slack));
      }
    }
    return allowed;
  }
}
