package sparksvi.internal.language;

import java.util.ArrayList;
import java.util.List;

/**
 * Recognizes regressions whose log joint is concave in their real variables, whatever their scales
 * are. Such a model has no labels to switch and no sign to flip, and so needs only one start.
 */
public final class Concavity {
  /** How a step's value depends on the real variables. The others are scales and the like. */
  private enum Degree {
    DATA,
    OF_SCALES,
    LINEAR,
    EXPONENTIAL,
    SIGMOID,
    OTHER
  }

  private final ModelGraph graph;
  private final List<Degree> degrees = new ArrayList<>();

  private Concavity(ModelGraph graph) {
    this.graph = graph;
    graph.steps().forEach(step -> degrees.add(degreeOf(step)));
  }

  public static boolean holds(ModelGraph graph) {
    Concavity model = new Concavity(graph);
    return graph.steps().stream().allMatch(model::isConcave);
  }

  /** Whether it holds, and the real variables' posterior given the scales is exactly Gaussian. */
  public static boolean isLinear(ModelGraph graph) {
    return holds(graph)
        && graph.positions(Operator.OBSERVE).stream()
            .allMatch(at -> graph.step(graph.step(at).arg(1)).op().endsWith("normal"));
  }

  private boolean isConcave(Step step) {
    return switch (step.operator()) {
      case SAMPLE ->
          !step.perRow()
              && !mayHaveNoMode(step)
              && (isReal(step) ? isConcaveLaw(step.arg(0)) : isScale(step));
      case OBSERVE -> isConcaveLaw(step.arg(1));
      case TERM -> false;
      default -> true;
    };
  }

  /** A group's flat variable may run off without end, which only other starts bring to light. */
  private boolean mayHaveNoMode(Step variable) {
    return !variable.isGlobal() && graph.step(variable.arg(0)).op().equals("flat");
  }

  private boolean isReal(Step variable) {
    return List.of("normal", "multivariate_normal", "flat")
        .contains(graph.step(variable.arg(0)).op());
  }

  private boolean isScale(Step variable) {
    String prior = graph.step(variable.arg(0)).op();
    List<String> others = List.of("exponential", "gamma", "inverse_gamma", "log_normal", "lkj");
    return degrees.get(variable.arg(0)) == Degree.DATA
        && (prior.startsWith("half_") || others.contains(prior));
  }

  private boolean isConcaveLaw(int position) {
    Step law = graph.step(position);
    return switch (law.op()) {
      case "flat" -> true;
      case "normal", "multivariate_normal" -> varies(law, 0, Degree.LINEAR);
      case "bernoulli" -> varies(law, 0, Degree.SIGMOID);
      case "binomial" -> varies(law, 1, Degree.SIGMOID);
      case "poisson", "negative_binomial" -> varies(law, 0, Degree.EXPONENTIAL);
      default -> false;
    };
  }

  /** Whether one parameter is data or of a degree, and the others have no real variable. */
  private boolean varies(Step law, int parameter, Degree degree) {
    List<Degree> args = new ArrayList<>(law.args().stream().map(degrees::get).toList());
    Degree varying = args.remove(parameter);
    return (varying == degree || varying == Degree.DATA)
        && args.stream().allMatch(arg -> arg == Degree.DATA || arg == Degree.OF_SCALES);
  }

  private Degree degreeOf(Step step) {
    if (step.operator() == Operator.SAMPLE) {
      return isReal(step) ? Degree.LINEAR : Degree.OF_SCALES;
    }
    List<Degree> args = step.args().stream().map(degrees::get).toList();
    List<Degree> varying = args.stream().filter(arg -> arg != Degree.DATA).toList();
    if (varying.isEmpty() || step.operator() == Operator.SIZE) {
      return Degree.DATA;
    } else if (varying.stream().allMatch(arg -> arg == Degree.OF_SCALES)) {
      return Degree.OF_SCALES;
    }
    boolean isLinear = varying.stream().allMatch(arg -> arg == Degree.LINEAR);
    return switch (step.op()) {
      case "add", "subtract", "negate", "sum", "transpose", "slice", "stack", "concat", "derive" ->
          isLinear ? Degree.LINEAR : Degree.OTHER;
      case "multiply" -> varying.size() == 1 ? scaled(varying.get(0)) : Degree.OTHER;
      case "matmul" -> isLinear && varying.size() == 1 ? Degree.LINEAR : Degree.OTHER;
      case "divide", "index" -> args.get(1) == Degree.DATA ? scaled(args.get(0)) : Degree.OTHER;
      case "exp" -> isLinear ? Degree.EXPONENTIAL : Degree.OTHER;
      case "sigmoid" -> isLinear ? Degree.SIGMOID : Degree.OTHER;
      default -> Degree.OTHER;
    };
  }

  private static Degree scaled(Degree degree) {
    return degree == Degree.SIGMOID ? Degree.OTHER : degree;
  }
}
