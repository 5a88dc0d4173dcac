package sparksvi.internal.language;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;

/**
 * Each step's shape and scope, once the fields' sizes are known. It refuses what does not agree.
 */
public final class Analysis {
  private final ModelGraph graph;
  private final FieldSlots slots;
  private final List<List<Integer>> shapes = new ArrayList<>();
  private final List<Scope> scopes = new ArrayList<>();

  public Analysis(ModelGraph graph, FieldSlots slots) {
    this.graph = graph;
    this.slots = slots;
    for (Step step : graph.steps()) {
      scopes.add(scopeOf(step));
      shapes.add(new ShapeRules(this, step).shape());
    }
  }

  public ModelGraph graph() {
    return graph;
  }

  public FieldSlots slots() {
    return slots;
  }

  /** Of a distribution, the shape of a draw. Of a variable, that for one group or row. */
  public List<Integer> shape(int position) {
    return shapes.get(position);
  }

  public Scope scope(int position) {
    return scopes.get(position);
  }

  /** Returns how many of a draw's last axes belong together, as a Dirichlet's last does. */
  int eventAxes(int distribution) {
    return switch (graph.step(distribution).operator()) {
      case DIRICHLET, MULTIVARIATE_NORMAL -> 1;
      case LKJ, MIXTURE -> shape(distribution).size();
      case ORDERED -> eventAxes(graph.step(distribution).arg(0));
      default -> 0;
    };
  }

  /** Says, for a message, what a value is. */
  String describe(int position) {
    Step step = graph.step(position);
    Scope scope = scope(position);
    List<String> sources = new ArrayList<>(scope.fields());
    sources.addAll(scope.variables());
    return switch (step.operator()) {
      case FIELD -> "the field " + Messages.quote(step.name());
      case SAMPLE, DERIVE -> Messages.quote(step.name());
      default ->
          step.operator().isDistribution()
              ? title(step)
              : sources.isEmpty() ? "a constant" : "a formula of " + Messages.list(sources);
    };
  }

  /** Returns a distribution's name as its class is spelled, such as HalfNormal. */
  static String title(Step step) {
    StringBuilder title = new StringBuilder();
    for (String word : step.op().split("_", -1)) {
      title.append(Character.toUpperCase(word.charAt(0))).append(word.substring(1));
    }
    return step.operator() == Operator.LKJ ? "LKJ" : title.toString();
  }

  private Scope scopeOf(Step step) {
    Scope args = step.args().stream().map(scopes::get).reduce(Scope.NONE, Scope::with);
    return switch (step.operator()) {
      case FIELD -> new Scope(Set.of(step.name()), Set.of(), Set.of(), false);
      case SIZE -> Scope.NONE;
      case SAMPLE -> {
        requireNested(step, scope(step.arg(0)));
        Set<String> by = step.by().isEmpty() ? Set.of() : Set.of(step.by());
        yield new Scope(Set.of(), by, Set.of(step.name()), step.perRow());
      }
      default -> args;
    };
  }

  private static void requireNested(Step variable, Scope prior) {
    if (variable.isGlobal() ? !prior.isGlobal() : prior.hasRowLatents() && !variable.perRow()) {
      List<String> sources =
          List.copyOf(prior.fields().isEmpty() ? prior.variables() : prior.fields());
      throw new BadInputException(
          ("The prior of %s uses %s, and so differs between rows that share the variable. Declare"
                  + " it by a field or for each row, or give its prior constants.")
              .formatted(Messages.quote(variable.name()), Messages.list(sources)));
    }
  }
}
