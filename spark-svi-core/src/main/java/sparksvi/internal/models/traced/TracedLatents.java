package sparksvi.internal.models.traced;

import java.util.List;
import java.util.function.IntPredicate;
import sparksvi.internal.family.NormalFamily;
import sparksvi.internal.family.PositiveFamily;
import sparksvi.internal.family.Prior;
import sparksvi.internal.family.Prior.BetaPrior;
import sparksvi.internal.family.Prior.NormalPrior;
import sparksvi.internal.family.StartingValue;
import sparksvi.internal.family.Support;
import sparksvi.internal.family.UnitFamily;
import sparksvi.internal.language.Operator;
import sparksvi.internal.language.Step;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.LatentMatrix.Axis;

/** Gives each of a model's variables its layout, its start and its bounds. */
record TracedLatents(Tape tape, Statements statements) {
  /** As in the DEF: below this, the inverse of a sum of gammas has no variance to speak of. */
  private static final double MIN_PARENT_SHAPE_SUM = 2.5;

  /**
   * Posteriors start narrow, so that the first gradients tell the factors apart through the noise.
   */
  private static final double START_CONCENTRATION = 10;

  // The noise that makes the elements differ at the start.
  private static final double JITTER = 0.1;
  private static final double WEIGHT_JITTER = 0.5;

  LatentMatrix of(int variable) {
    Step step = tape.outline.step(variable);
    CellFormula cells = tape.over(variable);
    Prior prior = statements.prior(variable);
    double floor = minShape(variable);
    List<StartingValue> start = start(variable, prior, floor);
    LatentMatrix latent =
        step.perRow()
            ? LatentMatrix.local(step.name(), cells.columns(), prior, start)
            : LatentMatrix.global(step.name(), cells.columns(), cells.rows(0), prior, start);
    return latent
        .withMinConcentration(floor)
        .along(statements.readsOnlyColumnsInUse(variable) ? Axis.COLUMNS_IN_USE : Axis.OTHER);
  }

  /** Weights start at a size that keeps their product near or below 1, however wide it is. */
  private List<StartingValue> start(int variable, Prior prior, double floor) {
    boolean isWeight = !tape.isOfRows(variable) && tape.analysis.shape(variable).size() == 2;
    int width = isWeight ? Math.max(1, innerWidth(variable, product -> true)) : 1;
    double jitter = isWeight ? WEIGHT_JITTER : JITTER;
    if (prior instanceof BetaPrior beta) {
      double mean = beta.alpha() / (beta.alpha() + beta.beta());
      return UnitFamily.start(START_CONCENTRATION / (1 - mean), START_CONCENTRATION / mean, jitter);
    } else if (prior instanceof NormalPrior normal) {
      return NormalFamily.start(START_CONCENTRATION, normal.mean(), jitter / Math.sqrt(width));
    }
    return PositiveFamily.start(Math.max(START_CONCENTRATION, 2 * floor), 1.0 / width, jitter);
  }

  private double minShape(int variable) {
    int width =
        tape.outline.support(variable) == Support.POSITIVE
            ? innerWidth(variable, this::isInAPrior)
            : 0;
    return Math.max(LatentMatrix.MIN_CONCENTRATION, width == 0 ? 0 : MIN_PARENT_SHAPE_SUM / width);
  }

  /** The length of the sums in the first such product that has the variable, or 0 if none has. */
  private int innerWidth(int variable, IntPredicate wanted) {
    String name = tape.outline.step(variable).name();
    return tape.outline.graph().positions(Operator.MATMUL).stream()
        .filter(
            product ->
                wanted.test(product) && tape.analysis.scope(product).variables().contains(name))
        .mapToInt(product -> tape.analysis.shape(tape.outline.step(product).arg(1)).get(0))
        .findFirst()
        .orElse(0);
  }

  private boolean isInAPrior(int product) {
    return tape.outline.graph().positions(Operator.SAMPLE).stream()
        .anyMatch(variable -> contains(tape.outline.step(variable).arg(0), product));
  }

  private boolean contains(int whole, int part) {
    Step step = tape.outline.graph().step(whole);
    return whole == part
        || (step.operator() != Operator.SAMPLE
            && step.args().stream().anyMatch(arg -> contains(arg, part)));
  }
}
