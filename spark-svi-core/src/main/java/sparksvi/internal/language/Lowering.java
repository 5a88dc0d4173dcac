package sparksvi.internal.language;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.graph.Graph;
import sparksvi.internal.graph.Leaf;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Op;
import sparksvi.internal.joint.Joint;
import sparksvi.internal.joint.Joint.Coordinate;
import sparksvi.internal.joint.RowFamily;
import sparksvi.internal.language.CombinedLaws.IndependentLaw;

/**
 * Turns a model's steps into formulas of one row: its log joint, what it reports, and what it needs
 * of the data. The coordinates are numbered alike whatever is drawn.
 */
public final class Lowering {
  /** Which variables are draws of their priors. The others are functions of their coordinates. */
  public enum Drawn {
    /** The groups that a fit never saw. */
    NEW_GROUPS,
    ROW_LATENTS,
    /** The globals and all groups. */
    SHARED
  }

  /** Fewer elements gain nothing from being treated like groups. */
  private static final int MIN_CHILDREN = 3;

  private final Analysis analysis;
  private final Set<Drawn> drawn;
  private final Graph graph = new Graph();
  private final StepValues values;
  private final StepLaws laws;
  private final List<Coordinate> globals = new ArrayList<>();
  private final List<List<Coordinate>> groups = new ArrayList<>();
  private final List<RowFamily> locals = new ArrayList<>();
  private final List<Joint.Summand> summands = new ArrayList<>();
  private final List<Quantity> quantities = new ArrayList<>();
  private int noises;

  public Lowering(Analysis analysis, Set<Drawn> drawn) {
    this.analysis = analysis;
    this.drawn = drawn;
    values = new StepValues(analysis, graph, globals);
    laws = new StepLaws(analysis, graph, values);
    analysis.slots().groupings().forEach(grouping -> groups.add(new ArrayList<>()));
    for (int position = 0; position < analysis.graph().steps().size(); position++) {
      Step step = analysis.graph().step(position);
      requireUsableArgs(position, step);
      values.add(
          switch (step.operator()) {
            case SAMPLE -> sample(position, step);
            case OBSERVE -> observe(position, step);
            case TERM -> term(position, step);
            case DERIVE -> report(position, table(position), values.of(step.arg(0)));
            default -> step.operator().isDistribution() ? List.of() : values.compute(position);
          });
    }
  }

  public Joint joint() {
    return new Joint(globals, groups, locals, summands);
  }

  public List<Quantity> quantities() {
    return quantities;
  }

  public List<Requirement> requirements() {
    return laws.requirements();
  }

  /** Returns the log joint of one row: its outcomes, its terms and the priors of its latents. */
  public Node rowDensity() {
    return graph.sum(
        summands.stream()
            .filter(each -> each.table() == Joint.ROWS)
            .map(Joint.Summand::formula)
            .toList());
  }

  private List<Node> sample(int position, Step step) {
    String quoted = Messages.quote(step.name());
    List<Integer> shape = analysis.shape(position);
    IndependentLaw prior = laws.of(step.arg(0), shape);
    if (prior.space().isDiscrete()) {
      throw new BadInputException(
          "The variable %s is a whole number, which has no gradient. Sum it out with a Mixture."
              .formatted(quoted));
    }
    int table = table(position);
    List<Node> coordinates = new ArrayList<>();
    List<Node> value = new ArrayList<>();
    for (Law part : prior.parts()) {
      Supplier<Node> next = () -> nextCoordinate(table, coordinates);
      ValueSpace.Mapped mapped =
          table == Joint.ROWS && part.space() instanceof ValueSpace.Simplex simplex
              ? simplex.breakStick(next)
              : part.space().map(next);
      value.addAll(mapped.value());
      Node density = part.logDensity(mapped.value()).plus(mapped.logJacobian());
      summands.add(new Joint.Summand("the prior of " + quoted, density, table));
    }
    describe(position, prior, coordinates, value);

    if (drawn.contains(table == Joint.ROWS ? Drawn.ROW_LATENTS : Drawn.SHARED)) {
      return report(position, table, prior.draw(noise(table)));
    } else if (table >= 0 && drawn.contains(Drawn.NEW_GROUPS)) {
      Node isNew = graph.leaf(Leaf.of(Leaf.Kind.UNSEEN, table, 0));
      List<Node> fresh = prior.draw(noise(table));
      return report(
          position,
          table,
          StepValues.each(value.size(), k -> isNew.choose(fresh.get(k), value.get(k))));
    }
    return report(position, table, value);
  }

  private Node nextCoordinate(int table, List<Node> taken) {
    Leaf leaf =
        switch (table) {
          case Joint.ONCE -> Leaf.of(Leaf.Kind.GLOBAL, 0, globals.size() + taken.size());
          case Joint.ROWS -> Leaf.of(Leaf.Kind.LOCAL, 0, locals.size() + taken.size());
          default -> Leaf.of(Leaf.Kind.GROUP, table, groups.get(table).size() + taken.size());
        };
    taken.add(graph.leaf(leaf));
    return graph.leaf(leaf);
  }

  private void describe(
      int position, IndependentLaw prior, List<Node> coordinates, List<Node> value) {
    String name = analysis.graph().step(position).name();
    int table = table(position);
    Set<Node> plain = new HashSet<>(value);
    Set<Node> parts = new HashSet<>(Graph.parts(value, node -> false));
    boolean isChild =
        table == Joint.ONCE && isChild(position, prior, plain.containsAll(coordinates));
    for (int k = 0; k < coordinates.size(); k++) {
      Node coordinate = coordinates.get(k);
      boolean isBounded = !plain.contains(coordinate);
      if (table == Joint.ROWS) {
        locals.add(isBounded ? family(prior.parts().get(0), coordinate, parts) : RowFamily.NORMAL);
      } else {
        boolean isElement = table == Joint.ONCE && coordinates.size() == value.size();
        String label =
            isElement ? Quantity.elementName(name, List.of(), analysis.shape(position), k) : name;
        (table == Joint.ONCE ? globals : groups.get(table))
            .add(new Coordinate(label, isBounded, isChild));
      }
    }
  }

  /** Returns the family with the prior's tails, given the parts of the bounded value's formula. */
  private static RowFamily family(Law prior, Node coordinate, Set<Node> parts) {
    if (prior.space() instanceof ValueSpace.Simplex || parts.contains(coordinate.map(Op.SIGMOID))) {
      return RowFamily.BETA;
    } else if (prior instanceof SymmetricLaws.LogNormal || !parts.contains(coordinate.exp())) {
      return RowFamily.NORMAL;
    }
    return prior instanceof BoundedLaws.InverseGammaLaw ? RowFamily.INVERSE_GAMMA : RowFamily.GAMMA;
  }

  /**
   * A global vector is a level of a hierarchy if its prior uses other variables or, in the form
   * that is not centred, if a scale multiplies it. Scales of other variables stay outer.
   */
  private boolean isChild(int position, IndependentLaw prior, boolean isReal) {
    ModelGraph model = analysis.graph();
    Step step = model.step(position);
    boolean isJoined =
        prior.partSize() > 1 && model.step(step.arg(0)).operator() != Operator.MULTIVARIATE_NORMAL;
    boolean isParent =
        model.positions(Operator.SAMPLE).stream()
            .anyMatch(
                other ->
                    analysis.scope(model.step(other).arg(0)).variables().contains(step.name()));
    if (Shape.size(analysis.shape(position)) < MIN_CHILDREN || isJoined || (isParent && !isReal)) {
      return false;
    }
    boolean isScaled =
        model.steps().stream()
            .filter(other -> other.op().equals("multiply") && other.args().contains(position))
            .flatMap(product -> product.args().stream())
            .anyMatch(
                arg ->
                    analysis.shape(arg).isEmpty()
                        && analysis.scope(arg).isGlobal()
                        && !isData(arg));
    return !isData(step.arg(0)) || (isReal && isScaled);
  }

  private List<Node> observe(int position, Step step) {
    String subject = analysis.describe(step.arg(0));
    if (!isData(step.arg(0))) {
      throw new BadInputException(
          "The model observes %s, which is not data. Move its variables into the distribution, or use term."
              .formatted(subject));
    }
    List<Node> value = values.of(step.arg(0));
    IndependentLaw law = laws.of(step.arg(1), analysis.shape(position));
    int table = table(position);
    UnaryOperator<Node> weighted = step.args().size() > 2 ? weight(step.arg(2))::timesLog : d -> d;
    for (int index = 0; index < law.parts().size(); index++) {
      Law part = law.parts().get(index);
      List<Node> own = Vectors.part(value, index, law.partSize());
      Node isAllowed = part.space().allows(own);
      String remedy =
          "Under %s it must be %s. Mend the row, or choose another distribution."
              .formatted(analysis.describe(step.arg(1)), part.space().describe());
      laws.require(isAllowed, own, subject, remedy);
      Node density = isAllowed.isData() ? part.logDensity(own) : part.logDensityAnywhere(own);
      summands.add(
          new Joint.Summand("the likelihood of " + subject, weighted.apply(density), table));
    }
    if (table == Joint.ROWS) {
      quantities.add(outcome(position, law));
    }
    return value;
  }

  private Node weight(int position) {
    List<Node> weight = values.of(position);
    Node isAllowed = Interval.positive(weight.get(0)).closed().allows(weight);
    laws.require(
        isAllowed,
        weight,
        analysis.describe(position),
        "As a weight it must be 0 or more. Mend it.");
    return weight.get(0);
  }

  private Quantity outcome(int position, IndependentLaw law) {
    Step step = analysis.graph().step(position);
    Step observed = analysis.graph().step(step.arg(0));
    String usual = observed.operator() == Operator.FIELD ? observed.name() : "outcome";
    String name = step.name().isEmpty() ? usual : step.name();
    Set<String> taken = new HashSet<>();
    quantities.stream()
        .filter(each -> each.role() == Operator.OBSERVE)
        .forEach(each -> taken.add(each.name()));
    analysis
        .graph()
        .positions(Operator.DERIVE)
        .forEach(at -> taken.add(analysis.graph().step(at).name()));
    for (int number = 2, length = name.length(); taken.contains(name); number++) {
      name = name.substring(0, length) + "_" + number;
    }
    List<Node> draw = law.draw(noise(Joint.ROWS));
    List<Node> shares = StepLaws.probabilities(law);
    if (shares.isEmpty()) {
      return new Quantity(
          name, Operator.OBSERVE, Joint.ROWS, analysis.shape(position), draw, law.means());
    }
    List<Node> marks = StepValues.each(shares.size(), k -> draw.get(0).equalTo(graph.constant(k)));
    return new Quantity(name, Operator.OBSERVE, Joint.ROWS, List.of(shares.size()), marks, shares);
  }

  private List<Node> term(int position, Step step) {
    Node sum = graph.sum(values.of(step.arg(0)));
    summands.add(
        new Joint.Summand("the term in " + analysis.describe(step.arg(0)), sum, table(position)));
    return List.of(sum);
  }

  private List<Node> report(int position, int table, List<Node> value) {
    Step step = analysis.graph().step(position);
    quantities.add(
        new Quantity(step.name(), step.operator(), table, analysis.shape(position), value, value));
    return value;
  }

  /** An index must be in range, and a formula of fields finite where it meets a variable. */
  private void requireUsableArgs(int position, Step step) {
    if (step.operator() == Operator.INDEX) {
      int length = analysis.shape(step.arg(0)).get(0);
      // Only a constant may count back from the end.
      int least = analysis.scope(step.arg(1)).fields().isEmpty() ? -length : 0;
      Interval places = new Interval(graph.constant(least), graph.constant(length - 1), true, true);
      String remedy =
          "As an index of %s it must be %s. Count from 0."
              .formatted(analysis.describe(step.arg(0)), places.describe());
      for (Node index : values.of(step.arg(1))) {
        laws.require(
            places.allows(List.of(index)), List.of(index), analysis.describe(step.arg(1)), remedy);
      }
    }
    if (isData(position) || step.op().equals("where") || step.operator() == Operator.TRUNCATED) {
      return;
    }
    for (int arg : step.args()) {
      for (Node part : isData(arg) ? values.of(arg) : List.<Node>of()) {
        if (part.op() != Op.LEAF && step.operator() != Operator.SLICE) {
          laws.require(
              Interval.all(part).allows(List.of(part)),
              List.of(part),
              analysis.describe(arg),
              "It must be a finite number. Mend it, or put a where around it before it meets a variable.");
        }
      }
    }
  }

  private Supplier<Node> noise(int table) {
    int slot = table == Joint.ROWS ? Leaf.EACH_ROW : table == Joint.ONCE ? Leaf.ALL_ROWS : table;
    return () -> graph.leaf(Leaf.of(Leaf.Kind.NOISE, slot, noises++));
  }

  private boolean isData(int position) {
    return analysis.scope(position).variables().isEmpty();
  }

  private int table(int position) {
    Scope scope = analysis.scope(position);
    if (scope.isOfRows() || scope.isGlobal()) {
      return scope.isGlobal() ? Joint.ONCE : Joint.ROWS;
    }
    return analysis.slots().groupings().indexOf(scope.groupings().iterator().next());
  }
}
