package sparksvi.internal.models.traced;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.graph.Calculus;
import sparksvi.internal.graph.Graph;
import sparksvi.internal.graph.Node;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.DenseProduct;
import sparksvi.internal.model.Site;

/**
 * Works out a formula and its derivatives over a grid, a patch at a time. A cell whose entry of the
 * data is missing has the value zero. One instance serves one thread.
 */
final class CellMap {
  /** Reads or writes the cells of a patch. */
  interface PatchAccess {
    void on(Patch patch, float[] cells);
  }

  /** An input of the formula, and a tile of its values or of the derivatives in them. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Port(CellSource source, float[] tile) {}

  final CellFormula formula;

  private final List<Port> inputs = new ArrayList<>();
  private final List<Port> slopes = new ArrayList<>();
  private final float[] result;
  private final IntConsumer findValues;
  private final IntConsumer findSlopes;
  private final IntConsumer findBoth;
  private final float[] seed = Tiles.tile();
  private final float[] scratch = Tiles.tile();

  /** The data's tile, or an empty one if the formula does not read it. */
  private float[] entries = Site.UNWANTED;

  CellMap(CellFormula formula, Node value, Kernels kernels) {
    this.formula = formula;
    FloatProgram program = new FloatProgram(kernels);
    List<Node> leaves = Graph.leaves(value);
    Calculus calculus = new Calculus(leaves.stream().filter(leaf -> !leaf.isData()).toList());
    List<Node> derivatives = new ArrayList<>();
    int input = 0;
    for (Node leaf : leaves) {
      CellSource source = formula.source(leaf);
      inputs.add(new Port(source, program.tile(leaf)));
      if (source.tensors().stream().anyMatch(tensor -> tensor.wantsAdjoint)) {
        Node derivative = calculus.derivative(value, input);
        derivatives.add(derivative);
        slopes.add(new Port(source, program.tile(derivative)));
      }
      input += leaf.isData() ? 0 : 1;
      entries = leaf.isData() ? program.tile(leaf) : entries;
    }
    result = program.tile(value);
    findValues = program.compile(List.of(value));
    findSlopes = program.compile(derivatives);
    derivatives.add(value);
    findBoth = program.compile(derivatives);
  }

  Stream<BlockTensor> tensors() {
    return inputs.stream().flatMap(input -> input.source.tensors().stream());
  }

  /**
   * Visits the grid.
   *
   * @param values if given, is shown the formula's values
   * @param seeds if given, writes the log joint's derivatives in those values, which are passed on
   *     to the inputs' adjoints
   */
  void run(RowBlock block, @Nullable PatchAccess values, @Nullable PatchAccess seeds) {
    List<Port> pulled = seeds == null ? List.of() : slopes;
    if (values == null && pulled.isEmpty()) {
      return;
    }
    int rows = formula.rows(block.size());
    inputs.forEach(input -> input.source.begin(block, rows));
    for (int first = 0; first < formula.columns(); first += DenseProduct.STRIP) {
      for (Port input : inputs) {
        input.source.beginStrip(first);
      }
      int end = Math.min(formula.columns(), first + DenseProduct.STRIP);
      for (int row = 0; row < rows; row += Kernels.PANEL) {
        int height = Math.min(Kernels.PANEL, rows - row);
        int widest = Tiles.SIZE / height;
        for (int column = first; column < end; column += widest) {
          Patch patch = new Patch(row, height, column, Math.min(widest, end - column));
          visit(patch, block.hasMissing && entries.length > 0, values, seeds);
        }
      }
      pulled.forEach(slope -> slope.source.endStrip());
    }
    pulled.forEach(slope -> slope.source.end());
  }

  /** Completes the adjoints of global tensors, after the last block. */
  void finish() {
    slopes.forEach(slope -> slope.source.finish());
  }

  private void visit(
      Patch patch, boolean masks, @Nullable PatchAccess values, @Nullable PatchAccess seeds) {
    int n = patch.size();
    for (Port input : inputs) {
      input.source.read(patch, input.tile);
    }
    (seeds == null ? findValues : values == null ? findSlopes : findBoth).accept(n);
    if (values != null) {
      values.on(patch, masks ? masked(result, n) : result);
    }
    if (seeds != null) {
      seeds.on(patch, seed);
      for (Port slope : slopes) {
        FloatProgram.multiply(seed, slope.tile, scratch, n);
        slope.source.addAdjoint(patch, masks ? masked(scratch, n) : scratch);
      }
    }
  }

  private float[] masked(float[] cells, int n) {
    for (int i = 0; i < n; i++) {
      scratch[i] = Float.isNaN(entries[i]) ? 0 : cells[i];
    }
    return scratch;
  }
}
