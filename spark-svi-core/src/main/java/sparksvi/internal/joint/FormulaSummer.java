package sparksvi.internal.joint;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.FieldBlock;
import sparksvi.internal.data.VectorColumn;
import sparksvi.internal.graph.Leaf;
import sparksvi.internal.graph.Program;
import sparksvi.internal.joint.FormulaTerm.PredictorPlan;

/** Runs a {@link FormulaTerm} on one tile after another, at every spot while it is in the cache. */
final class FormulaSummer implements JointTerm.Summer {
  private final FormulaTerm term;
  private final Layout layout;
  private final Program.Columns columns;
  private final Design[] designs;
  private final @Nullable RowIntegral integral;
  private final TileSum sum;

  FormulaSummer(FormulaTerm term, Layout layout, int rows) {
    this.term = term;
    this.layout = layout;
    columns = term.formula().program().columns(rows);
    designs = new Design[term.predictors().size()];
    Arrays.setAll(designs, input -> new Design(columns.capacity()));
    TileDensity whole = term.formula().on(columns);
    integral =
        term.locals().isEmpty()
            ? null
            : new RowIntegral(
                whole,
                term.formula().pairs(),
                designs.length,
                term.averaging().pairs(),
                term.locals(),
                columns.capacity());
    sum =
        new TileSum(
            layout,
            designs,
            integral == null ? whole : integral,
            term.averaging(),
            columns.capacity());
  }

  @Override
  public void add(FieldBlock block, List<Spot> spots, Detail detail, List<Totals> totals) {
    for (int from = 0; from < block.size(); from += columns.capacity()) {
      int rows = Math.min(columns.capacity(), block.size() - from);
      columns.load(block, from, rows);
      columns.run(Differentiated.FIELD_STAGE, rows);
      for (int input = 0; input < designs.length; input++) {
        fill(designs[input], term.predictors().get(input), block, from, rows);
      }
      if (integral != null) {
        integral.restart(
            columns.leaves().isEmpty()
                ? from
                : Arrays.hashCode(Arrays.copyOf(columns.leaf(0), rows)));
      }
      for (int spot = 0; spot < spots.size(); spot++) {
        sum.add(spots.get(spot), detail, rows, totals.get(spot));
      }
    }
  }

  private void fill(Design design, PredictorPlan plan, FieldBlock block, int from, int rows) {
    System.arraycopy(coefficients(plan, -1), 0, design.restart(rows), 0, rows);
    int[] listed = new int[plan.leaves().size()];
    int count = 0;
    for (int index = 0; index < listed.length; index++) {
      Leaf leaf = plan.leaves().get(index);
      double[] coefficients = coefficients(plan, index);
      if (leaf.kind() == Leaf.Kind.GLOBAL) {
        System.arraycopy(coefficients, 0, design.addColumn(layout.position(leaf, 0)), 0, rows);
      } else if (leaf.kind() == Leaf.Kind.GROUP) {
        double[] column =
            design.addColumn(layout, leaf.slot(), leaf.index(), block.levels(leaf.slot()), from);
        System.arraycopy(coefficients, 0, column, 0, rows);
      } else if (block.vectors(leaf.slot()).isDense()) {
        VectorColumn vectors = block.vectors(leaf.slot());
        for (int element = 0; element < vectors.width(); element++) {
          double[] column = design.addColumn(layout.position(leaf, element));
          vectors.copy(element, from, rows, column);
          for (int row = 0; row < rows; row++) {
            column[row] *= coefficients[row];
          }
        }
      } else {
        listed[count++] = index;
      }
    }
    for (int row = 0; row < rows && count > 0; row++) {
      for (int next = 0; next < count; next++) {
        int index = listed[next];
        list(design, plan.leaves().get(index), coefficients(plan, index)[row], block, from + row);
      }
      design.endRow(row);
    }
  }

  private void list(Design design, Leaf leaf, double coefficient, FieldBlock block, int row) {

    VectorColumn vectors = block.vectors(leaf.slot());
    for (int entry = vectors.start(row); entry < vectors.start(row + 1); entry++) {
      design.addEntry(
          layout.position(leaf, vectors.index(entry)), coefficient * vectors.value(entry));
    }
  }

  /** Those before the first are the offsets. */
  private double[] coefficients(PredictorPlan plan, int index) {
    return columns.result(Differentiated.FIELD_STAGE, plan.firstResult() + 1 + index);
  }
}
