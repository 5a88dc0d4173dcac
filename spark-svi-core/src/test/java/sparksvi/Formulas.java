package sparksvi;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import sparksvi.internal.graph.Leaf;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Program;

/** Works out formulas for one row at a time. */
public final class Formulas {
  private final Program.Columns columns;
  private final int count;

  public Formulas(List<Node> results) {
    columns = Program.of(results, node -> false).columns(1);
    count = results.size();
  }

  public double[] at(ToDoubleFunction<Leaf> leaves) {
    for (int index = 0; index < columns.leaves().size(); index++) {
      columns.leaf(index)[0] = leaves.applyAsDouble(columns.leaves().get(index));
    }
    columns.run(0, 1);
    double[] results = new double[count];
    Arrays.setAll(results, index -> columns.result(0, index)[0]);
    return results;
  }

  /** For leaves that differ only in their index. */
  public double[] at(double... leaves) {
    return at(leaf -> leaves[leaf.index()]);
  }
}
