package sparksvi.internal.models.traced;

import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.data.Domain;
import sparksvi.internal.family.Support;
import sparksvi.internal.language.Catalog;
import sparksvi.internal.language.ModelGraph;
import sparksvi.internal.language.Operator;
import sparksvi.internal.language.Step;

/**
 * What a traced model says of itself before any data is seen. Making one throws a {@link
 * BadInputException} if the model is not of a form that can be run on blocks.
 */
public record Outline(ModelGraph graph) {
  private static final Set<Operator> RUNNABLE =
      EnumSet.of(
          Operator.FIELD,
          Operator.CONSTANT,
          Operator.SIZE,
          Operator.ARITHMETIC,
          Operator.MATMUL,
          Operator.TRANSPOSE,
          Operator.SUM,
          Operator.SCALAR_LAW,
          Operator.SAMPLE,
          Operator.OBSERVE,
          Operator.TERM,
          Operator.DERIVE);

  public Outline {
    for (int position = 0; position < graph.steps().size(); position++) {
      Step step = graph.step(position);
      if (!RUNNABLE.contains(step.operator())) {
        throw refusal(graph, position, "it lacks that operation");
      } else if (step.operator() == Operator.FIELD && !step.name().equals(graph.fields().get(0))) {
        throw refusal(graph, position, "it reads only one field, a vector");
      } else if (step.operator() == Operator.OBSERVE && step.args().size() > 2) {
        throw refusal(graph, position, "it has no weights");
      } else if (!step.by().isEmpty()) {
        throw refusal(graph, position, "it has no variables by group");
      } else if (step.operator() == Operator.SAMPLE && support(graph, position).isEmpty()) {
        throw refusal(
            graph,
            position,
            "it has no posterior for a prior that is " + graph.step(step.arg(0)).op());
      }
    }
    if (graph.fields().isEmpty() || variables(graph, false).isEmpty()) {
      throw new BadInputException(
          "CustomEstimator needs a model with a vector field, and a variable that all rows share."
              + " Use BayesianEstimator.");
    }
  }

  /** The name of its one field. */
  public String field() {
    return graph.fields().get(0);
  }

  /** The values that the field may take, where its distribution leaves no doubt. */
  public Domain domain() {
    return graph.positions(Operator.OBSERVE).stream()
        .map(this::domain)
        .min(Comparator.comparing(List.of(Domain.BINARY, Domain.COUNTS, Domain.REALS)::indexOf))
        .orElse(Domain.REALS);
  }

  /** The size of the last variable that each row has, or 0 unless it is given as a number. */
  public int latentWidth() {
    return variables(true).stream()
        .limit(1)
        .flatMap(variable -> graph.step(variable).args().stream().skip(1))
        .flatMap(length -> graph.step(length).values().stream())
        .mapToInt(Double::intValue)
        .findFirst()
        .orElse(0);
  }

  /** The domain of one observation. */
  Domain domain(int observation) {
    if (step(graph.step(observation).arg(0)).operator() != Operator.FIELD) {
      return Domain.REALS;
    }
    return switch (Catalog.of(graph.step(graph.step(observation).arg(1)))) {
      case POISSON, NEGATIVE_BINOMIAL -> Domain.COUNTS;
      case BERNOULLI -> Domain.BINARY;
      default -> Domain.REALS;
    };
  }

  /** From the last declared to the first, so that the layer next to the data leads. */
  List<Integer> variables(boolean perRow) {
    return variables(graph, perRow);
  }

  Support support(int variable) {
    return support(graph, variable).orElseThrow();
  }

  /** Looks through the names that {@code derive} gives. */
  int source(int position) {
    Step step = graph.step(position);
    return step.operator() == Operator.DERIVE ? source(step.arg(0)) : position;
  }

  Step step(int position) {
    return graph.step(source(position));
  }

  /** Whether the form of a value shows that it is never below zero. */
  boolean isNeverNegative(int position) {
    Step step = step(position);
    return switch (step.op()) {
      case "field" -> domain() != Domain.REALS;
      case "constant" -> step.values().stream().allMatch(value -> value >= 0);
      case "sample" -> support(source(position)) != Support.REAL;
      case "exp", "sigmoid", "softplus", "abs", "size" -> true;
      case "add", "multiply", "divide", "sqrt", "matmul", "transpose", "sum" ->
          step.args().stream().allMatch(this::isNeverNegative);
      default -> false;
    };
  }

  /** Names a step by its place, its operation and its own name. */
  String title(int position) {
    return title(graph, position);
  }

  BadInputException refusal(int position, String reason) {
    return refusal(graph, position, reason);
  }

  private static List<Integer> variables(ModelGraph graph, boolean perRow) {
    return graph.positions(Operator.SAMPLE).stream()
        .filter(variable -> graph.step(variable).perRow() == perRow)
        .sorted(Comparator.reverseOrder())
        .toList();
  }

  private static Optional<Support> support(ModelGraph graph, int variable) {
    return switch (Catalog.of(graph.step(graph.step(variable).arg(0)))) {
      case GAMMA, EXPONENTIAL, INVERSE_GAMMA, LOG_NORMAL, WEIBULL -> Optional.of(Support.POSITIVE);
      case HALF_NORMAL, HALF_STUDENT_T, HALF_CAUCHY, HALF_LAPLACE -> Optional.of(Support.POSITIVE);
      case NORMAL, STUDENT_T, CAUCHY, LAPLACE, LOGISTIC -> Optional.of(Support.REAL);
      case BETA -> Optional.of(Support.UNIT);
      default -> Optional.empty();
    };
  }

  private static String title(ModelGraph graph, int position) {
    Step step = graph.step(position);
    String name = step.name().isEmpty() ? "" : " " + Messages.quote(step.name());
    return "step %d of the model, %s%s".formatted(position, step.op(), name);
  }

  private static BadInputException refusal(ModelGraph graph, int position, String reason) {
    return new BadInputException(
        "CustomEstimator cannot run %s, since %s. Use BayesianEstimator."
            .formatted(title(graph, position), reason));
  }
}
