package sparksvi.internal.bayes;

import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.data.FieldBlock;
import sparksvi.internal.graph.Node;
import sparksvi.internal.joint.Averaging;
import sparksvi.internal.joint.FormulaTerm;
import sparksvi.internal.joint.Joint;
import sparksvi.internal.joint.JointDensity;
import sparksvi.internal.joint.Layout;
import sparksvi.internal.joint.Nesting;
import sparksvi.internal.joint.RowTable;
import sparksvi.internal.language.Analysis;
import sparksvi.internal.language.Concavity;
import sparksvi.internal.language.FieldSlots;
import sparksvi.internal.language.Lowering;
import sparksvi.internal.language.ModelGraph;
import sparksvi.internal.language.Operator;
import sparksvi.internal.language.Shape;
import sparksvi.internal.language.Step;
import sparksvi.internal.posterior.Capacity;
import sparksvi.internal.posterior.Diagnosis;
import sparksvi.internal.posterior.Inference;
import sparksvi.internal.posterior.InferenceMonitor;
import sparksvi.internal.posterior.PosteriorDraws;
import sparksvi.internal.settings.FitSettings;
import sparksvi.internal.settings.Settings;

/** A model whose fields have known sizes. Making one refuses all that is wrong but the rows. */
public final class BayesPlan {

  private static final int PRIOR_DRAWS = 4000;

  /** Importance sampling copes with the funnel of fewer coefficients, and more cases leave none. */
  private static final int MANY_COEFFICIENTS = 16;

  private static final int CASES_FOR_A_COEFFICIENT = 20;

  /** The multiply-adds that inner coefficients may add to a pass. */
  private static final double MAX_INNER_WORK = 2e9;

  private final Analysis analysis;
  private final Lowering lowering;

  public BayesPlan(ModelGraph graph, FieldSlots slots) {
    analysis = new Analysis(graph, slots);
    Capacity.requireRoom(elements(Step::isGlobal), elements(Step::perRow));
    lowering = new Lowering(analysis, Set.of());
    Joint joint = lowering.joint();
    if (joint.globals().isEmpty() && joint.groups().stream().allMatch(List::isEmpty)) {
      throw new BadInputException(
          "The model has no variable that rows share, and so nothing to fit. Declare one.");
    }
  }

  public FieldSlots slots() {
    return analysis.slots();
  }

  public RowScreen screen() {
    return new RowScreen(lowering.requirements());
  }

  /** Returns the other fields that a grouping's priors use, which its rows must agree on. */
  public List<String> fieldsOfGroup(int grouping) {
    List<Node> priors =
        lowering.joint().summands().stream()
            .filter(each -> each.table() == grouping)
            .map(Joint.Summand::formula)
            .toList();
    String own = slots().groupings().get(grouping);
    return slots().fieldsOf(priors).stream().filter(name -> !name.equals(own)).sorted().toList();
  }

  /** Returns how many groups of one field the driver could hold, were there no others. */
  public int mostGroups(int grouping) {
    return Capacity.mostGroups(
        lowering.joint().globals().size(), lowering.joint().groups().get(grouping).size());
  }

  /** Refuses groups that are too many together. */
  public Layout layout(Nesting nesting, long rows) {
    Joint joint = lowering.joint();
    Layout layout =
        nesting.layout(hasWideFunnel(nesting, rows) ? joint.withRealsInner() : joint, rows);
    Capacity.requireRoom(layout);
    return layout;
  }

  /** Returns the log joint of some rows. */
  public JointDensity density(Layout layout, List<GroupTable> groups, RowTable rows) {
    return new JointDensity(
        layout,
        FormulaTerm.compile(lowering.joint(), layout, Averaging.isNarrow(layout, rows.size())),
        groups.stream().map(table -> FieldBlock.of(table.rows())).toList(),
        rows);
  }

  /**
   * @param sample a few thousand of the rows, or all
   * @param resumed as for {@link Inference#run}
   */
  public BayesFit fit(
      List<GroupTable> groups,
      JointDensity density,
      FieldBlock sample,
      Settings settings,
      InferenceMonitor monitor,
      double @Nullable [] resumed) {
    Inference inference =
        new Inference(
            lowering.joint(),
            density,
            settings.get(BayesSettings.MAX_ITER),
            settings.get(FitSettings.SEED),
            monitor);
    Inference.Posterior posterior =
        Concavity.holds(analysis.graph())
            ? inference.runFromOneStart(density.onSample(sample), resumed)
            : inference.run(density.onSample(sample), resumed);
    return new BayesFit(
        analysis.graph(),
        slots(),
        groups,
        density.layout(),
        false,
        posterior.draws(),
        posterior.diagnosis());
  }

  /** Returns a fit whose draws are the prior's. */
  public BayesFit prior(List<GroupTable> groups, long seed) {
    Layout layout =
        Layout.of(lowering.joint(), groups.stream().map(table -> table.labels().size()).toList());
    BayesFit prior =
        new BayesFit(
            analysis.graph(),
            slots(),
            groups,
            layout,
            true,
            new PosteriorDraws(PRIOR_DRAWS, new double[0][], new double[0][], layout.from(0), seed),
            new Diagnosis(List.of(), 0, Double.NaN, PRIOR_DRAWS, Double.NaN));
    new SharedQuantities(prior)
        .firstImproper()
        .ifPresent(
            name -> {
              throw new BadInputException(
                  "The prior of %s is improper, and so has no draws. Give it one such as Normal."
                      .formatted(Messages.quote(name)));
            });
    return prior;
  }

  /**
   * Many coefficients on few rows or groups widen and narrow together with a scale, which no
   * Gaussian describes. In a linear model they can be inner at no loss, and the funnel is gone.
   */
  private boolean hasWideFunnel(Nesting nesting, long rows) {
    List<Joint.Coordinate> globals = lowering.joint().globals();
    double reals = (double) globals.stream().filter(global -> !global.isBounded()).count();
    return reals >= MANY_COEFFICIENTS
        && reals < globals.size()
        && Math.min(rows, nesting.fewestGroups()) < CASES_FOR_A_COEFFICIENT * reals
        && rows * reals * reals < MAX_INNER_WORK
        && Concavity.isLinear(analysis.graph());
  }

  private long elements(Predicate<Step> isCounted) {
    return analysis.graph().positions(Operator.SAMPLE).stream()
        .filter(position -> isCounted.test(analysis.graph().step(position)))
        .mapToLong(position -> Shape.size(analysis.shape(position)))
        .sum();
  }
}
