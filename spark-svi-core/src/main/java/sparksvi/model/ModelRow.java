package sparksvi.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.language.ModelGraph;
import sparksvi.internal.language.Operator;
import sparksvi.internal.language.Step;

/**
 * Any one row of the data, on which a model is written. A variable's shape is a length for a
 * vector, or two for a matrix. Without one, it has the shape of its prior's parameters.
 */
public final class ModelRow {
  private final List<Step> steps = new ArrayList<>();
  private final Map<Traced, Integer> positions = new IdentityHashMap<>();

  ModelRow() {}

  /** A column of numbers, booleans, arrays or vectors. */
  public Expr field(String name) {
    return new Expr(new Traced(Step.of("field", name), List.of()));
  }

  /** Several columns, end to end in one vector. */
  public Expr fields(String... names) {
    return Functions.vector(Arrays.stream(names).map(this::field).toArray(Expr[]::new));
  }

  /** Declares a variable that all rows share. */
  public Expr sample(String name, Distribution prior, Number... shape) {
    return declare(name, "", false, prior, shape);
  }

  /** Declares a variable for each distinct value of a field, and returns this row's. */
  public Expr sampleBy(String field, String name, Distribution prior, Number... shape) {
    if (field.isEmpty()) {
      throw new BadInputException(
          "The variable %s is declared by a field with no name. Give it one, or use sample."
              .formatted(Messages.quote(name)));
    }
    return declare(name, field, false, prior, shape);
  }

  /** Declares a variable for each row. */
  public Expr samplePerRow(String name, Distribution prior, Number... shape) {
    return declare(name, "", true, prior, shape);
  }

  /** Says how a field, or a formula of fields, is distributed. */
  public void observe(Expr value, Distribution distribution) {
    observe("", value, distribution);
  }

  /** The same, with a name for the outcome's predictions. */
  public void observe(String name, Expr value, Distribution distribution) {
    state(Step.of("observe", name), List.of(value.traced, distribution.traced));
  }

  /** The weight multiplies the log density, so that a row of weight 2 counts as two rows. */
  public void observe(Expr value, Distribution distribution, Number weight) {
    observe("", value, distribution, weight);
  }

  /** The same, with a name for the outcome's predictions, in which the weight has no part. */
  public void observe(String name, Expr value, Distribution distribution, Number weight) {
    state(Step.of("observe", name), List.of(value.traced, distribution.traced, Traced.of(weight)));
  }

  /**
   * Adds a term of your own to the log joint. It counts once for each row if it uses a field, once
   * for each group if it uses only groups' variables and globals, and otherwise once.
   */
  public void term(Expr logDensity) {
    state(Step.of("term", ""), List.of(logDensity.traced));
  }

  /** Names a formula, which the summary then has or, if it differs by row, the predictions. */
  public Expr derive(String name, Expr value) {
    return state(Step.of("derive", name), List.of(value.traced));
  }

  ModelGraph graph() {
    return new ModelGraph(steps);
  }

  private Expr declare(String name, String by, boolean perRow, Distribution prior, Number[] shape) {
    List<Traced> args = new ArrayList<>(List.of(prior.traced));
    Arrays.stream(shape).map(Traced::of).forEach(args::add);
    return state(new Step("sample", List.of(), name, by, perRow, List.of(), List.of()), args);
  }

  private Expr state(Step step, List<Traced> args) {
    Traced statement = new Traced(step, args);
    add(statement);
    return new Expr(statement);
  }

  private int add(Traced traced) {
    steps.add(traced.step.withArgs(traced.args.stream().map(this::position).toList()));
    positions.put(traced, steps.size() - 1);
    return steps.size() - 1;
  }

  private int position(Traced traced) {
    Integer known = positions.get(traced);
    if (known == null && traced.step.operator() == Operator.SAMPLE) {
      throw new BadInputException(
          "The variable %s belongs to another model. Declare it in this one."
              .formatted(Messages.quote(traced.step.name())));
    }
    return known == null ? add(traced) : known;
  }
}
