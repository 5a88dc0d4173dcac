package sparksvi.internal.joint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import sparksvi.internal.data.FieldBlock;

/**
 * A log joint on its data. The driver sums the priors itself.
 *
 * @param groups for each grouping, a table with a row for each group
 */
public record JointDensity(
    Layout layout, List<JointTerm> terms, List<FieldBlock> groups, RowTable rows) {
  /** Makes one pass over the rows. */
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

  /** Roughly, the operations for one spot: the terms' and those of factoring the inner Gaussian. */
  public double cost() {
    Arrow.Extent inner = layout.from(layout.outer());
    double factoring = 0.1 * inner.entries() * inner.head() + 100.0 * inner.levels();
    return factoring
        + terms.stream().mapToDouble(t -> t.cost() * (table(t.table()).size() + 10)).sum();
  }

  /** The outer positions that set the inner coordinates' spread. */
  public List<Integer> scales() {
    return terms.stream().flatMap(term -> term.scales().stream()).distinct().sorted().toList();
  }

  /**
   * Returns the density with its rows expanded to the second order, given its own totals at a spot.
   */
  public JointDensity expandedAt(Spot spot, Totals whole) {
    Totals ofPriors =
        withPriors(List.of(new Totals(layout, Detail.CURVATURE)), List.of(spot), Detail.CURVATURE)
            .get(0);
    Totals expansion = new Totals(layout, Detail.CURVATURE).add(1, whole).add(-1, ofPriors);
    List<JointTerm> priors = terms.stream().filter(term -> term.table() != Joint.ROWS).toList();
    return new JointDensity(layout, priors, groups, new QuadraticRows(layout, spot, expansion));
  }

  public boolean isExpanded() {
    return rows instanceof QuadraticRows;
  }

  /** Returns the density of a few rows, with only their own groups in the shaft. */
  public JointDensity onSample(FieldBlock sample) {
    int shaft = layout.shaft();
    if (shaft < 0) {
      return new JointDensity(layout, terms, groups, new RowTable.HeldRows(sample));
    }
    int[][] renumbered = new int[groups.size()][];
    for (int grouping = 0; grouping < renumbered.length; grouping++) {
      renumbered[grouping] = IntStream.range(0, layout.levels().get(grouping)).toArray();
    }
    int[] present = Arrays.stream(sample.levels(shaft)).distinct().sorted().toArray();
    // Should another grouping's prior use an absent group, it gets the first.
    Arrays.fill(renumbered[shaft], 0);
    List<FieldBlock.Fields> kept = new ArrayList<>();
    for (int level : present) {
      renumbered[shaft][level] = kept.size();
      kept.add(groups.get(shaft).row(level));
    }
    List<FieldBlock> tables = new ArrayList<>(groups);
    tables.set(shaft, FieldBlock.of(kept));
    tables.replaceAll(table -> table.withLevels(renumbered));
    return new JointDensity(
        layout.withShaftLevels(present.length),
        terms,
        tables,
        new RowTable.HeldRows(sample.withLevels(renumbered)));
  }

  /** Returns the label of a term that is not finite at a spot, if there is one. */
  public Optional<String> faultAt(Spot spot) {
    return terms.stream()
        .filter(
            term ->
                !table(term.table())
                    .sum(new Visit(layout, List.of(term), List.of(spot), Detail.CURVATURE))
                    .get(0)
                    .isFinite())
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
