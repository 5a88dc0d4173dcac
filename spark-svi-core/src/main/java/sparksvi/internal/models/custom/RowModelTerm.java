package sparksvi.internal.models.custom;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.FieldBlock;
import sparksvi.internal.joint.Averaging;
import sparksvi.internal.joint.Design;
import sparksvi.internal.joint.Detail;
import sparksvi.internal.joint.Joint;
import sparksvi.internal.joint.JointTerm;
import sparksvi.internal.joint.Layout;
import sparksvi.internal.joint.Pairs;
import sparksvi.internal.joint.RowFamily;
import sparksvi.internal.joint.RowIntegral;
import sparksvi.internal.joint.Spot;
import sparksvi.internal.joint.TileSum;
import sparksvi.internal.joint.Totals;
import sparksvi.internal.models.custom.RowInputs.Element;
import sparksvi.internal.models.custom.RowInputs.Grouped;

/**
 * A user's log joint as a term, with the rows' own latents integrated out. Each input is a linear
 * predictor of one coordinate.
 *
 * @param isNarrow whether each group has many rows
 */
record RowModelTerm(RowInputs inputs, boolean isNarrow) implements JointTerm {
  private static final int MAX_TILE_ROWS = 256;
  private static final int MAX_TILE_NUMBERS = 1 << 20;

  /** Each takes a point of its own in every step. */
  private static final int MAX_SCALES = 8;

  @Override
  public String label() {
    return "the log joint of " + inputs.model().getClass().getName();
  }

  @Override
  public int table() {
    return Joint.ROWS;
  }

  /** With groups, a gradient takes the whole curvature. */
  @Override
  public double cost() {
    int moved = inputs.grouped().isEmpty() ? inputs.locals().size() : inputs.all().size();
    return points() * (1.0 + moved) * callCost();
  }

  /** A guess at the operations in one call of the log joint. */
  double callCost() {
    return 40 + 10.0 * inputs.all().size() + inputs.columns();
  }

  /** The calls for one row's curvature. */
  double calls() {
    return points() * (1.0 + inputs.all().size());
  }

  /** What a model does with a number is hidden, so any bounded one may be a scale. */
  @Override
  public Set<Integer> scales() {
    List<Element> outer = inputs.outer();
    return inputs.dense().stream()
        .filter(element -> !inputs.grouped().isEmpty() && inputs.variable(element).isBounded())
        .limit(MAX_SCALES)
        .map(outer::indexOf)
        .collect(Collectors.toSet());
  }

  @Override
  public Summer summer(Layout layout, int rows) {
    return new RowModelSummer(layout, rows);
  }

  /** Returns how many of so many rows a tile has room for. */
  int capacity(int rows) {
    double numbers = Math.pow(inputs.all().size(), 2) + inputs.columns();
    return (int) Math.max(1, Math.min(Math.min(rows, MAX_TILE_ROWS), MAX_TILE_NUMBERS / numbers));
  }

  /** Returns the pairs among so many inputs, from the first. */
  Pairs pairs(int count) {
    int dense = inputs.dense().size();
    return Pairs.of(Pairs.among(count), input -> input >= dense);
  }

  private double points() {
    int locals = inputs.locals().size();
    return averaging(pairs(0)).points() * (locals == 0 ? 1.0 : RowIntegral.points(locals));
  }

  private Averaging averaging(Pairs pairs) {
    int dense = inputs.dense().size();
    List<Integer> inner = IntStream.range(dense, dense + inputs.grouped().size()).boxed().toList();
    return Averaging.of(inner, pairs, false, isNarrow);
  }

  private final class RowModelSummer implements Summer {
    private final Layout layout;
    private final int capacity;
    private final int[] positions;
    private final Design[] designs;
    private final DifferencedRows tile;
    private final @Nullable RowIntegral integral;
    private final TileSum sum;

    RowModelSummer(Layout layout, int rows) {
      this.layout = layout;
      capacity = capacity(rows);
      positions = inputs.dense().stream().mapToInt(inputs.outer()::indexOf).toArray();
      designs = new Design[positions.length + inputs.grouped().size()];
      Arrays.setAll(designs, input -> new Design(capacity));
      Pairs whole = pairs(inputs.all().size());
      Pairs shared = pairs(designs.length);
      tile = new DifferencedRows(inputs, whole, capacity);
      List<RowFamily> families =
          inputs.locals().stream().map(local -> inputs.variable(local).family()).toList();
      integral =
          families.isEmpty()
              ? null
              : new RowIntegral(tile, whole, designs.length, shared, families, capacity);
      sum =
          new TileSum(
              layout, designs, integral == null ? tile : integral, averaging(shared), capacity);
    }

    @Override
    public void add(FieldBlock block, List<Spot> spots, Detail detail, List<Totals> totals) {
      for (int from = 0; from < block.size(); from += capacity) {
        int rows = Math.min(capacity, block.size() - from);
        tile.load(block, from, rows);
        for (int input = 0; input < designs.length; input++) {
          fill(input, block, from, rows);
        }
        if (integral != null) {
          integral.restart(from);
        }
        for (int spot = 0; spot < spots.size(); spot++) {
          sum.add(spots.get(spot), detail, rows, totals.get(spot));
        }
      }
    }

    private void fill(int input, FieldBlock block, int from, int rows) {
      Design design = designs[input];
      design.restart(rows);
      if (input < positions.length) {
        Arrays.fill(design.addColumn(positions[input]), 1);
        return;
      }
      Grouped vector = inputs.grouped().get(input - positions.length);
      int place = inputs.placeInGroup(vector);
      int[] levels = block.levels(vector.grouping());
      Arrays.fill(design.addColumn(layout, vector.grouping(), place, levels, from), 1);
    }
  }
}
