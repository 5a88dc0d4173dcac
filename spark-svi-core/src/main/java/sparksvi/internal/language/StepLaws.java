package sparksvi.internal.language;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import sparksvi.BadInputException;
import sparksvi.internal.graph.Graph;
import sparksvi.internal.graph.Leaf;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Op;
import sparksvi.internal.language.CombinedLaws.IndependentLaw;

/** Makes the {@link Law} of a step that is a distribution, and notes what it needs of the rows. */
final class StepLaws {
  private final Analysis analysis;
  private final Graph graph;
  private final StepValues values;
  private final Map<Node, Requirement> requirements = new LinkedHashMap<>();

  StepLaws(Analysis analysis, Graph graph, StepValues values) {
    this.analysis = analysis;
    this.graph = graph;
    this.values = values;
  }

  List<Requirement> requirements() {
    return List.copyOf(requirements.values());
  }

  /** What is constant is checked at once, and what depends on a variable is not checked. */
  void require(Node holds, List<Node> shown, String subject, String remedy) {
    Requirement requirement = new Requirement(holds, shown, subject, remedy);
    if (holds.is(0)) {
      List<Double> constants = requirement.values().stream().map(Node::constant).toList();
      throw new BadInputException(
          "In the model, " + Requirement.message(subject, constants, remedy));
    } else if (holds.isData() && holds.op() != Op.CONSTANT) {
      requirements.putIfAbsent(holds, requirement);
    }
  }

  /** Returns the distribution of a value of this shape. */
  IndependentLaw of(int position, List<Integer> shape) {
    Step step = analysis.graph().step(position);
    if (step.operator() == Operator.ORDERED) {
      return new IndependentLaw(List.of(ordered(of(step.arg(0), shape))), shape.get(0));
    }
    int axes = analysis.eventAxes(position);
    List<Integer> own = Shape.withoutLast(analysis.shape(position), axes);
    List<Integer> batch = Shape.withoutLast(shape, axes);
    List<Law> parts =
        IntStream.range(0, (int) Shape.size(batch))
            .mapToObj(element -> single(position, Shape.source(own, batch, element)))
            .toList();
    return new IndependentLaw(parts, (int) Shape.size(Shape.last(shape, axes)));
  }

  /** Returns the probabilities of a categorical distribution's values, or nothing for another. */
  static List<Node> probabilities(IndependentLaw law) {
    return law.parts().size() == 1 && law.parts().get(0) instanceof CountLaws.CategoricalLaw labels
        ? labels.probabilities()
        : List.of();
  }

  private Law single(int position, int element) {
    Step step = analysis.graph().step(position);
    return switch (step.operator()) {
      case CATEGORICAL -> new CountLaws.CategoricalLaw(shares(step, lastAxis(step, element)));
      case DIRICHLET ->
          new VectorLaws.DirichletLaw(
              positive(step, "concentration", lastAxis(step, element)), graph);
      case LKJ ->
          new VectorLaws.LkjLaw(
              analysis.shape(position).get(0),
              positive(step, "concentration", values.of(step.arg(1))).get(0));
      case MULTIVARIATE_NORMAL -> multivariateNormal(step, analysis.shape(position));
      case MIXTURE ->
          new CombinedLaws.MixtureLaw(shares(step, values.of(step.arg(0))), components(position));
      case CENSORED -> {
        List<Node> sides = wrapperArgs(position, element);
        for (Node side : sides) {
          limit(step, "condition", side, Interval.counts(graph.constant(1)));
        }
        yield new CombinedLaws.CensoredLaw(wrapped(position, element), sides.get(0), sides.get(1));
      }
      default -> scalar(position, element);
    };
  }

  private ScalarLaw scalar(int position, int element) {
    Step step = analysis.graph().step(position);
    if (step.operator() == Operator.TRUNCATED) {
      ScalarLaw whole = wrapped(position, element);
      if (whole.constraint().isDiscrete()) {
        throw new BadInputException(
            ("%s cannot be truncated, since it is not continuous. For counts, subtract the log"
                    + " probability of what is kept with term.")
                .formatted(analysis.describe(step.arg(0))));
      }
      List<Node> ends = wrapperArgs(position, element);
      ScalarLaw kept = CombinedLaws.TruncatedLaw.of(whole, ends.get(0), ends.get(1));
      Node hasRoom = kept.constraint().lower().below(kept.constraint().upper());
      require(hasRoom, ends, "the range of a truncation", "Give it a range that has values.");
      return kept;
    }
    Catalog family = Catalog.of(step);
    List<Node> parameters = values.argsAt(step, analysis.shape(position), element);
    for (int k = 0; k < parameters.size(); k++) {
      limit(step, family.parameters().get(k), parameters.get(k), family.range(k, parameters));
    }
    return family.law(parameters, graph);
  }

  private ScalarLaw wrapped(int position, int element) {
    int inner = analysis.graph().step(position).arg(0);
    return scalar(inner, Shape.source(analysis.shape(inner), analysis.shape(position), element));
  }

  private List<Node> wrapperArgs(int position, int element) {
    return analysis.graph().step(position).args().stream()
        .skip(1)
        .map(arg -> values.stretched(arg, analysis.shape(position), element))
        .toList();
  }

  private List<Law> components(int position) {
    Step step = analysis.graph().step(position);
    List<Law> components = new ArrayList<>();
    if (step.args().size() > 2) {
      step.args().stream()
          .skip(1)
          .forEach(arg -> components.add(of(arg, analysis.shape(position))));
      return components;
    }
    IndependentLaw all = of(step.arg(1), analysis.shape(step.arg(1)));
    int each = all.parts().size() / values.of(step.arg(0)).size();
    for (int first = 0; first < all.parts().size(); first += each) {
      components.add(new IndependentLaw(all.parts().subList(first, first + each), all.partSize()));
    }
    return components;
  }

  private Law multivariateNormal(Step step, List<Integer> shape) {
    int size = shape.get(0);
    List<Node> matrix = values.of(step.arg(step.args().size() - 1));
    require(
        Vectors.isCovariance(matrix, size),
        matrix,
        "the matrix of MultivariateNormal",
        "It must be symmetric and positive definite.");
    List<Node> scales =
        StepValues.each(
            size,
            k ->
                step.args().size() == 2
                    ? graph.constant(1)
                    : values.stretched(step.arg(1), shape, k));
    return new VectorLaws.MultivariateNormalLaw(
        StepValues.each(size, k -> values.stretched(step.arg(0), shape, k)),
        positive(step, "scale", scales),
        Vectors.cholesky(matrix, size));
  }

  private static Law ordered(IndependentLaw unordered) {
    List<Constraint> ranges = unordered.parts().stream().map(Law::constraint).distinct().toList();
    if (ranges.size() > 1) {
      throw new BadInputException(
          "An ordered vector's elements allow different values: %s, and %s. Give them the same ends."
              .formatted(ranges.get(0).describe(), ranges.get(1).describe()));
    }
    return new CombinedLaws.OrderedLaw(unordered, (Interval) ranges.get(0));
  }

  private List<Node> lastAxis(Step step, int element) {
    return Vectors.part(
        values.of(step.arg(0)), element, Shape.last(analysis.shape(step.arg(0)), 1).get(0));
  }

  private List<Node> shares(Step step, List<Node> shares) {
    Interval range = Interval.open(graph.constant(0), graph.constant(1)).closed();
    shares.forEach(share -> limit(step, "probability", share, range));
    require(
        Constraint.Simplex.sumsToOne(shares),
        List.of(graph.sum(shares)),
        "the sum of the probabilities of " + Analysis.title(step),
        "It must be 1. Divide them by their sum.");
    return shares;
  }

  private List<Node> positive(Step step, String name, List<Node> parameters) {
    parameters.forEach(each -> limit(step, name, each, Interval.positive(each)));
    return parameters;
  }

  private void limit(Step step, String name, Node parameter, Interval range) {
    String subject = "the %s of %s".formatted(name, Analysis.title(step));
    if (range.lower().is(0) && isUnbounded(parameter)) {
      throw new BadInputException(
          "In the model, %s can be any number, but it must be %s. Give its variable a prior such as %s."
              .formatted(
                  subject,
                  range.describe(),
                  range.hasUpper()
                      ? "Beta, or pass it through sigmoid or softmax"
                      : "HalfNormal, or pass it through exp"));
    }
    List<Node> value = List.of(parameter);
    require(range.allows(value), value, subject, "It must be " + range.describe() + ".");
  }

  /** Whether it is linear in a variable that can be any number. */
  private static boolean isUnbounded(Node formula) {
    return !formula.isData()
        && Graph.parts(List.of(formula), Node::isData).stream()
            .allMatch(
                part ->
                    switch (part.op()) {
                      case LEAF -> !part.is(Leaf.Kind.NOISE);
                      case ADD, SUBTRACT, NEGATE -> true;
                      case MULTIPLY -> part.arg(0).isData() || part.arg(1).isData();
                      case DIVIDE -> part.arg(1).isData();
                      default -> part.isData();
                    });
  }
}
