package sparksvi.internal.bayes;

import java.util.Arrays;
import java.util.List;
import sparksvi.internal.arrow.Cholesky;
import sparksvi.internal.data.FieldBlock.Fields;
import sparksvi.internal.data.VectorColumn;
import sparksvi.internal.graph.Leaf;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Program;
import sparksvi.math.RandomStream;

/**
 * Runs a program on one row, with the fit's draws down its columns where a fit has rows. It serves
 * one thread.
 */
final class DrawColumns {
  final Program.Columns columns;
  private final BayesFit fit;
  private final int count;

  /** Each leaf's value in every draw, and the group or key for which that was last worked out. */
  private final double[][] values;

  private final long[] sources;

  /** Takes a tile, which is so many draws from one on. */
  interface TileVisitor {
    void accept(int from, int size);
  }

  DrawColumns(BayesFit fit, Program program) {
    this.fit = fit;
    count = fit.draws().count();
    columns = program.columns(count);
    values = new double[program.leaves().size()][];
    sources = new long[values.length];
  }

  static Program compile(List<Node> formulas) {
    return Program.of(formulas, DrawColumns::isLevel);
  }

  static boolean isLevel(Node leaf) {
    return leaf.isData() || leaf.is(Leaf.Kind.UNSEEN);
  }

  /** Returns the draws of the first so many results of a program that {@link #compile} made. */
  double[][] draws(LabelledRow row, int results) {
    double[][] draws = new double[results][count];
    forEachTile(
        row,
        (from, size) -> {
          columns.run(0, size);
          for (int result = 0; result < results; result++) {
            System.arraycopy(columns.result(0, result), 0, draws[result], from, size);
          }
        });
    return draws;
  }

  void forEachTile(LabelledRow row, TileVisitor visitor) {
    List<Leaf> leaves = columns.leaves();
    for (int index = 0; index < values.length; index++) {
      long source = source(leaves.get(index), row);
      if (values[index] == null
          || source != sources[index]
          || leaves.get(index).kind() == Leaf.Kind.PRODUCT) {
        values[index] = compute(leaves.get(index), source, row.fields());
        sources[index] = source;
      }
    }
    for (int from = 0; from < count; from += columns.capacity()) {
      int size = Math.min(columns.capacity(), count - from);
      for (int index = 0; index < values.length; index++) {
        if (values[index].length == 1) {
          Arrays.fill(columns.leaf(index), values[index][0]);
        } else {
          System.arraycopy(values[index], from, columns.leaf(index), 0, size);
        }
      }
      visitor.accept(from, size);
    }
  }

  /** Returns all that a leaf's values depend on, unless it is a product. */
  private long source(Leaf leaf, LabelledRow row) {
    Fields fields = row.fields();
    return switch (leaf.kind()) {
      case NUMBER -> Double.doubleToRawLongBits(fields.numbers()[leaf.slot()]);
      case ELEMENT -> Double.doubleToRawLongBits(fields.vectors()[leaf.slot()].get(leaf.index()));
      case UNSEEN -> Double.doubleToRawLongBits(fields.levels()[leaf.slot()] < 0 ? 1 : 0);
      case GROUP -> Math.max(0, fields.levels()[leaf.slot()]);
      case NOISE ->
          leaf.slot() >= 0
              ? RandomStream.key(0, row.labels().get(leaf.slot()).chars().asLongStream().toArray())
              : leaf.slot() == Leaf.EACH_ROW ? row.key() : 0;
      case GLOBAL, PRODUCT, LOCAL -> 0;
    };
  }

  private double[] compute(Leaf leaf, long source, Fields fields) {
    return switch (leaf.kind()) {
      case GLOBAL -> fit.draws().column(fit.layout().position(leaf, 0));
      case GROUP ->
          fit.draws().column(fit.layout().position(leaf.slot(), (int) source, leaf.index()));
      case PRODUCT -> product(leaf, fields.vectors()[leaf.slot()]);
      case NOISE ->
          uniforms(RandomStream.of(fit.draws().seed(), leaf.slot(), leaf.index(), source));
      default -> new double[] {Double.longBitsToDouble(source)};
    };
  }

  private double[] product(Leaf leaf, VectorColumn.Entries vector) {
    double[] sum = new double[count];
    for (int entry = 0; entry < vector.values().length; entry++) {
      double[] coefficient = fit.draws().column(fit.layout().position(leaf, vector.index(entry)));
      Cholesky.addScaled(sum, vector.values()[entry], coefficient, count);
    }
    return sum;
  }

  /** One from each of as many equal strata, shuffled, which steadies the quantiles. */
  private double[] uniforms(RandomStream random) {
    double[] uniforms = new double[count];
    for (int stratum = 0; stratum < count; stratum++) {
      int other = random.nextInt(stratum + 1);
      uniforms[stratum] = uniforms[other];
      uniforms[other] = Math.min(Math.nextDown(1.0), (stratum + random.nextOpenUniform()) / count);
    }
    return uniforms;
  }
}
