package sparksvi.internal.joint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import sparksvi.internal.arrow.Arrow;
import sparksvi.internal.arrow.Extent;
import sparksvi.internal.data.FieldBlock;

/**
 * A log joint on its data. The driver sums the priors itself.
 *
 * @param groups for each grouping, a table with a row for each group
 */
public record JointDensity(
    Layout layout, List<JointTerm> terms, List<FieldBlock> groups, RowTable rows) {
  /** The steps of conjugate gradients, for each row and entry. */
  private static final double CROSSING_COST = 20;

  /** Makes one pass over the rows. If the layout is crossed, release the totals when done. */
  public List<Totals> at(List<Spot> spots, Detail detail) {
    return withPriors(rows.sum(visit(Joint.ROWS, spots, detail)), spots, detail);
  }

  private List<Totals> withPriors(List<Totals> totals, List<Spot> spots, Detail detail) {
    for (int table = Joint.ONCE; table < groups.size(); table++) {
      Visit visit = visit(table, spots, detail);
      if (table != Joint.ROWS && !visit.terms().isEmpty()) {
        Visit.add(totals, table(table).sum(visit));
      }
    }
    return totals;
  }

  /** Roughly, the operations for one spot: the terms' and those of solving for the inner mean. */
  public double cost() {
    Extent inner = layout.from(layout.outer());
    double factoring = 0.1 * inner.entries() * inner.longestRow() + 30.0 * inner.size();
    double crossing = layout.isCrossed() ? CROSSING_COST * (rows.size() + inner.entries()) : 0;
    return factoring
        + crossing
        + terms.stream().mapToDouble(t -> t.cost() * (table(t.table()).size() + 10)).sum();
  }

  /** The outer positions that set the inner coordinates' spread. */
  public List<Integer> scales() {
    return scales(table -> true);
  }

  /** The same, of only the terms of some tables. */
  public List<Integer> scales(IntPredicate isWanted) {
    return terms.stream()
        .filter(term -> isWanted.test(term.table()))
        .flatMap(term -> term.scales().stream())
        .distinct()
        .sorted()
        .toList();
  }

  /**
   * Returns a density of a smaller layout, which has these totals at a spot. Its own priors are as
   * they are here, and all else is expanded to the second order.
   */
  public JointDensity expandedAt(
      Layout smaller, Spot spot, double value, double[] gradient, Arrow curvature) {
    List<JointTerm> priors =
        terms.stream()
            .filter(term -> term.table() == Joint.ONCE || smaller.order().contains(term.table()))
            .toList();
    Totals expansion = new Totals(smaller, Detail.CURVATURE);
    Totals ofPriors =
        new JointDensity(smaller, priors, groups, rows)
            .withPriors(
                List.of(new Totals(smaller, Detail.CURVATURE)), List.of(spot), Detail.CURVATURE)
            .get(0);
    expansion.scalars[0] = value;
    System.arraycopy(gradient, 0, expansion.gradient, 0, gradient.length);
    double[] entries = expansion.curvature.entries();
    System.arraycopy(curvature.entries(), 0, entries, 0, entries.length);
    return new JointDensity(
        smaller, priors, groups, new QuadraticRows(smaller, spot, expansion.add(-1, ofPriors)));
  }

  /** Returns the density of the same rows in another place. */
  public JointDensity on(RowTable copy) {
    return new JointDensity(layout, terms, groups, copy);
  }

  public JointDensity plus(List<JointTerm> more) {
    return new JointDensity(
        layout, Stream.concat(terms.stream(), more.stream()).toList(), groups, rows);
  }

  public boolean isExpanded() {
    return rows instanceof QuadraticRows;
  }

  /** Returns the density of a few rows, with only their own groups in the tiers. */
  public JointDensity onSample(FieldBlock sample) {
    int[][] kept = new int[groups.size()][];
    int[][] renumbered = new int[groups.size()][];
    for (int grouping = 0; grouping < kept.length; grouping++) {
      // Should another grouping's prior use an absent group, it gets the first.
      renumbered[grouping] = new int[layout.levels(grouping)];
      kept[grouping] =
          layout.tiers().contains(grouping)
              ? Arrays.stream(sample.levels(grouping)).distinct().sorted().toArray()
              : IntStream.range(0, layout.levels(grouping)).toArray();
      for (int level = 0; level < kept[grouping].length; level++) {
        renumbered[grouping][kept[grouping][level]] = level;
      }
    }
    List<FieldBlock> tables = new ArrayList<>();
    for (FieldBlock table : groups) {
      int[] levels = kept[tables.size()];
      tables.add(
          FieldBlock.of(Arrays.stream(levels).mapToObj(table::row).toList())
              .withLevels(renumbered));
    }
    return new JointDensity(
        layout.keeping(kept), terms, tables, new RowTable.HeldRows(sample.withLevels(renumbered)));
  }

  /** Returns the label of a term that is not finite at a spot, if there is one. */
  public Optional<String> faultAt(Spot spot) {
    return terms.stream()
        .filter(
            term -> {
              Visit visit = new Visit(layout, List.of(term), List.of(spot), Detail.CURVATURE);
              Totals totals = table(term.table()).sum(visit).get(0);
              totals.release();
              return !totals.isFinite();
            })
        .map(JointTerm::label)
        .findFirst();
  }

  private Visit visit(int table, List<Spot> spots, Detail detail) {
    return new Visit(
        layout, terms.stream().filter(term -> term.table() == table).toList(), spots, detail);
  }

  private RowTable table(int table) {
    return table == Joint.ROWS
        ? rows
        : new RowTable.HeldRows(table == Joint.ONCE ? FieldBlock.ONE_ROW : groups.get(table));
  }
}
