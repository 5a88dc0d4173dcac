package sparksvi.internal.models.traced;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import sparksvi.internal.graph.Graph;
import sparksvi.internal.graph.Leaf;
import sparksvi.internal.graph.Node;

/** A formula in the making, for each cell of a grid, with the sources of its leaves. */
final class CellFormula {
  final Graph graph = new Graph();

  /** The last axis gives the grid's columns. Its rows are the block's, or else a matrix's. */
  final List<Integer> shape;

  final boolean isOfRows;

  /** The formulas of the model's steps, by their positions. */
  final Map<Integer, Node> steps = new HashMap<>();

  private final List<CellSource> sources = new ArrayList<>();

  CellFormula(List<Integer> shape, boolean isOfRows) {
    this.shape = shape;
    this.isOfRows = isOfRows;
  }

  Node leaf(CellSource source) {
    sources.add(source);
    Leaf.Kind kind = source instanceof FieldCells ? Leaf.Kind.ELEMENT : Leaf.Kind.LOCAL;
    return graph.leaf(Leaf.of(kind, 0, sources.size() - 1));
  }

  CellSource source(Node leaf) {
    return sources.get(leaf.leaf().index());
  }

  int rows(int blockRows) {
    return isOfRows ? blockRows : shape.size() == 2 ? shape.get(0) : 1;
  }

  int columns() {
    return shape.isEmpty() ? 1 : shape.get(shape.size() - 1);
  }
}
