package sparksvi.internal.models.custom;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.data.FieldBlock;
import sparksvi.internal.data.FieldBlock.Fields;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.data.VectorColumn.Entries;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.graph.Graph;
import sparksvi.internal.graph.Leaf;
import sparksvi.internal.graph.Node;
import sparksvi.internal.joint.Averaging;
import sparksvi.internal.joint.FormulaTerm;
import sparksvi.internal.joint.Joint;
import sparksvi.internal.joint.Joint.Coordinate;
import sparksvi.internal.joint.Joint.Summand;
import sparksvi.internal.joint.JointDensity;
import sparksvi.internal.joint.JointTerm;
import sparksvi.internal.joint.Layout;
import sparksvi.internal.joint.RowTable;
import sparksvi.internal.models.custom.RowInputs.Element;
import sparksvi.internal.models.custom.RowInputs.Grouped;
import sparksvi.internal.posterior.Capacity;
import sparksvi.internal.posterior.Doubt;
import sparksvi.internal.posterior.Inference;
import sparksvi.internal.posterior.InferenceMonitor;
import sparksvi.internal.posterior.PosteriorDraws;

/** Gives a user's row model to the {@link Inference} of the model language, if that suits it. */
public final class RowModelPlan {
  /** The most numbers in a row's curvature, without latents of its own and with them. */
  private static final int MAX_INPUTS = 500;

  private static final int MAX_INPUTS_WITH_LOCALS = 120;

  // A fit is affordable if it calls the log joint no more often for a row than a long run of
  // mean-field steps would, or else takes no more operations than a minute or two on one core.
  private static final double MAX_CALLS = 10_000;
  private static final double MAX_OPERATIONS = 1e11;

  /** Roughly, a fit's work in passes for the curvature, without groups and with them. */
  private static final int PASSES = 15;

  private static final int PASSES_WITH_GROUPS = 60;

  /** What factors that can be swapped or rotated look like. */
  private static final Set<Doubt.Cause> SYMMETRIES =
      Set.of(Doubt.Cause.SEVERAL_MODES, Doubt.Cause.UNIDENTIFIED);

  private final RowInputs inputs;
  private final List<Element> outer;
  private final Joint joint;
  private final Layout layout;
  private final RowModelTerm term;

  /** Some rows, on which the gradient is checked wherever the fit goes. */
  private final DifferencedRows checked;

  private final int checkedRows;

  /** The model must take mean-field steps. The message can follow "since". */
  public static final class UnsuitedException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public UnsuitedException(String reason) {
      super(reason);
    }
  }

  /** Finds the model's groups on a sample of so many rows, or throws {@link UnsuitedException}. */
  public RowModelPlan(RowModelAdapter model, List<SparseRow> sample, long rows) {
    inputs = surveyed(RowInputs.ungrouped(model), sample);
    outer = inputs.outer();
    joint = priors();
    int[] levels = new int[inputs.groupings()];
    inputs.grouped().forEach(vector -> levels[vector.grouping()] = variable(vector).size());
    layout = Layout.of(joint, IntStream.of(levels).boxed().toList());
    term = new RowModelTerm(inputs, Averaging.isNarrow(layout, rows));
    double calls = term.calls() * (levels.length == 0 ? PASSES : PASSES_WITH_GROUPS);
    if (calls > MAX_CALLS && calls * rows * term.callCost() > MAX_OPERATIONS) {
      throw unsuited("their correlations would take some %,.0f calls for each row", calls);
    }
    checkedRows = term.capacity(sample.size());
    checked = new DifferencedRows(inputs, term.pairs(inputs.all().size()), checkedRows);
    try {
      Capacity.requireRoom(layout);
    } catch (BadInputException e) {
      throw unsuited("the driver has no room for the correlations of %,d numbers", layout.size());
    }
    Function<SparseRow, Fields> reader = reader();
    List<Fields> spaced = new ArrayList<>();
    for (int row = 0; row < checkedRows; row++) {
      spaced.add(reader.apply(sample.get((int) ((long) row * sample.size() / checkedRows))));
    }
    checked.load(FieldBlock.of(spaced), 0, checkedRows);
    requireSmooth(new double[layout.size()], true);
  }

  public Layout layout() {
    return layout;
  }

  /**
   * Returns what finds a row's groups, and throws a {@link BadInputException} for a row that is
   * unlike the sample's. It can be serialized, and each copy serves one thread.
   */
  public Function<SparseRow, Fields> reader() {
    return new GroupReader(inputs);
  }

  /**
   * Runs the fit, which may yet throw {@link UnsuitedException}.
   *
   * @param means of each global in an earlier fit, if there is one to go on from
   */
  public Inference.Posterior fit(
      RowTable rows,
      FieldBlock sample,
      int maxPasses,
      long seed,
      InferenceMonitor monitor,
      @Nullable List<double[]> means) {
    List<JointTerm> terms = new ArrayList<>(FormulaTerm.compile(joint, layout, false));
    terms.add(term);
    List<FieldBlock> groups =
        IntStream.range(0, inputs.groupings()).mapToObj(this::groupTable).toList();
    JointDensity density = new JointDensity(layout, terms, groups, rows);
    InferenceMonitor checking =
        new InferenceMonitor() {
          @Override
          public void onProgress(int passes, double elbo) {
            monitor.onProgress(passes, elbo);
          }

          @Override
          public void onStep(double[] mean) {
            requireSmooth(mean, false);
            monitor.onStep(mean);
          }
        };
    Inference.Posterior posterior =
        new Inference(joint, density, maxPasses, seed, checking)
            .run(density.onSample(sample), means == null ? null : coordinates(means));
    for (Doubt doubt : posterior.diagnosis().doubts()) {
      if (!inputs.locals().isEmpty() && SYMMETRIES.contains(doubt.cause())) {
        throw unsuited(
            "other values of %s fit as well, as in a factor model",
            Messages.list(doubt.variables()));
      }
    }
    return posterior;
  }

  /** Returns each global's marginal mean and deviation, as a member of its prior's family. */
  public LatentState[] states(PosteriorDraws draws) {
    return states(draws::column);
  }

  /** Returns states with this mean, for a checkpoint. Their spread means nothing. */
  public LatentState[] statesAt(double[] mean) {
    return states(position -> new double[] {mean[position] - 0.01, mean[position] + 0.01});
  }

  private LatentState[] states(IntFunction<double[]> draws) {
    LatentState[] states = new LatentState[inputs.globals()];
    for (int global = 0; global < states.length; global++) {
      Unbounded variable = inputs.variables().get(global);
      Grouped vector = vector(global);
      double[] shrinking =
          vector == null || vector.scale() == null
              ? null
              : Arrays.stream(draws.apply(outer.indexOf(vector.scale())))
                  .map(x -> Math.exp(Math.min(100, -vector.power() * x)))
                  .toArray();
      double[] means = new double[variable.size()];
      double[] variances = new double[means.length];
      for (int k = 0; k < means.length; k++) {
        double[] x = draws.apply(position(global, k));
        double[] values = new double[x.length];
        Arrays.setAll(values, d -> variable.value(x[d]) * (shrinking == null ? 1 : shrinking[d]));
        means[k] = mean(values);
        variances[k] = variance(values);
        if (vector != null && variable.isBounded()) {
          // A group's Gaussian has too long a tail. This is exact if its posterior is conjugate.
          Arrays.setAll(values, d -> variable.slope(x[d], values[d]));
          variances[k] = variance(x) * Math.pow(mean(values), 2);
        }
      }
      states[global] = variable.matching(means, variances);
    }
    return states;
  }

  private double[] coordinates(List<double[]> means) {
    double[] point = new double[layout.size()];
    for (int global = 0; global < means.size(); global++) {
      Grouped vector = vector(global);
      double stretch = 1;
      if (vector != null && vector.scale() != null) {
        Element scale = vector.scale();
        double x = inputs.variable(scale).coordinate(means.get(scale.variable())[scale.index()]);
        stretch = Math.exp(vector.power() * x);
      }
      for (int k = 0; k < means.get(global).length; k++) {
        point[position(global, k)] =
            inputs.variables().get(global).coordinate(stretch * means.get(global)[k]);
      }
    }
    return point;
  }

  private static RowInputs surveyed(RowInputs plain, List<SparseRow> sample) {
    int locals = plain.locals().size();
    if (locals > Capacity.MAX_ROW_LATENTS) {
      throw unsuited(
          "each row has %d latents, and at most %d can be integrated out",
          locals, Capacity.MAX_ROW_LATENTS);
    }
    for (Unbounded local : plain.variables().subList(plain.globals(), plain.variables().size())) {
      int factors = local.size();
      for (Unbounded global : plain.variables().subList(0, plain.globals())) {
        if (factors > 1 && global.size() == (long) factors * plain.columns()) {
          throw unsuited(
              "%s and %s look like factors, whose order no data can tell",
              local.name(), global.name());
        }
      }
    }
    RowInputs inputs = new GroupFinder(plain).survey(sample);
    int most = locals == 0 ? MAX_INPUTS : MAX_INPUTS_WITH_LOCALS;
    if (inputs.count() > most) {
      throw unsuited(
          "a row may use %,d numbers, and the correlations of at most %d can be found",
          inputs.count(), most);
    }
    return inputs;
  }

  /** The declared priors of the globals, as formulas. */
  private Joint priors() {
    Graph graph = new Graph();
    List<Coordinate> globals = new ArrayList<>();
    List<Summand> summands = new ArrayList<>();
    for (Element element : outer) {
      Unbounded variable = inputs.variable(element);
      Node t = graph.leaf(Leaf.of(Leaf.Kind.GLOBAL, 0, globals.size())).plus(variable.origin());
      globals.add(new Coordinate(variable.name(), variable.isBounded(), false));
      summands.add(new Summand("a prior", variable.logPrior(t), Joint.ONCE));
    }
    List<List<Coordinate>> groups = new ArrayList<>();
    IntStream.range(0, inputs.groupings()).forEach(grouping -> groups.add(new ArrayList<>()));
    for (Grouped vector : inputs.grouped()) {
      Unbounded variable = variable(vector);
      Leaf own = Leaf.of(Leaf.Kind.GROUP, vector.grouping(), inputs.placeInGroup(vector));
      Node logShrinking =
          vector.scale() == null
              ? graph.constant(0)
              : graph
                  .leaf(Leaf.of(Leaf.Kind.GLOBAL, 0, outer.indexOf(vector.scale())))
                  .times(-vector.power());
      Node t = graph.leaf(own).plus(variable.origin()).times(logShrinking.exp());
      groups
          .get(vector.grouping())
          .add(new Coordinate(variable.name(), variable.isBounded(), true));
      summands.add(
          new Summand("a prior", variable.logPrior(t).plus(logShrinking), vector.grouping()));
    }
    return new Joint(globals, groups, List.of(), summands);
  }

  /** A row for each group, which says only which one it is. */
  private FieldBlock groupTable(int grouping) {
    List<Fields> rows = new ArrayList<>();
    for (int level = 0; level < layout.levels(grouping); level++) {
      int[] levels = new int[layout.groupings().size()];
      levels[grouping] = level;
      rows.add(new Fields(new double[0], new Entries[0], levels));
    }
    return FieldBlock.of(rows);
  }

  private void requireSmooth(double[] mean, boolean isStart) {
    double[] dense = inputs.dense().stream().mapToDouble(e -> mean[outer.indexOf(e)]).toArray();
    checked
        .flaw(dense, checkedRows, isStart)
        .ifPresent(
            flaw -> {
              throw new UnsuitedException(flaw);
            });
  }

  private int position(int global, int index) {
    Grouped vector = vector(global);
    return vector == null
        ? outer.indexOf(new Element(global, index))
        : layout.position(vector.grouping(), index, inputs.placeInGroup(vector));
  }

  private @Nullable Grouped vector(int global) {
    return inputs.grouped().stream().filter(v -> v.variable() == global).findFirst().orElse(null);
  }

  private Unbounded variable(Grouped vector) {
    return inputs.variables().get(vector.variable());
  }

  private static double mean(double[] values) {
    return Arrays.stream(values).sum() / values.length;
  }

  private static double variance(double[] values) {
    double mean = mean(values);
    return Arrays.stream(values).map(x -> (x - mean) * (x - mean)).sum() / values.length;
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static UnsuitedException unsuited(String format, Object... values) {
    return new UnsuitedException(String.format(Locale.ROOT, format, values));
  }

  private static final class GroupReader implements Function<SparseRow, Fields>, Serializable {
    private static final long serialVersionUID = 1L;

    private final RowInputs inputs;
    private transient @Nullable GroupFinder finder;

    GroupReader(RowInputs inputs) {
      this.inputs = inputs;
    }

    @Override
    public Fields apply(SparseRow row) {
      if (finder == null) {
        finder = new GroupFinder(inputs);
      }
      return finder.read(row);
    }
  }
}
