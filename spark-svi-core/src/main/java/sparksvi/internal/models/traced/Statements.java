package sparksvi.internal.models.traced;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.Domain;
import sparksvi.internal.family.Prior;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Op;
import sparksvi.internal.language.Catalog;
import sparksvi.internal.language.Interval;
import sparksvi.internal.language.Operator;
import sparksvi.internal.language.ScalarLaw;
import sparksvi.internal.language.Step;
import sparksvi.internal.models.poisson.PoissonProduct;
import sparksvi.internal.models.traced.GridSum.CellSum;
import sparksvi.internal.models.traced.PoissonSum.RateFactors;

/** Turns a model's priors, observations and terms into summands of its log joint. */
final class Statements {
  /** The deviation of the normal that stands in for a real variable's prior, and is taken back. */
  private static final double VAGUE = 1e6;

  /**
   * A summand, and the step that it comes from.
   *
   * @param variables those whose estimators need its value for a correction
   */
  record Statement(int position, GridSum sum, Set<String> variables) {}

  final List<Statement> all = new ArrayList<>();

  private final Tape tape;
  private final Outline outline;
  private final DataShape data;
  private final Map<Integer, Prior> priors = new HashMap<>();
  private final List<RateFactors> sparseRates = new ArrayList<>();

  Statements(Tape tape, DataShape data) {
    this.tape = tape;
    this.data = data;
    outline = tape.outline;
    outline.graph().positions(Operator.SAMPLE).forEach(this::declare);
    outline.graph().positions(Operator.OBSERVE).forEach(this::observe);
    for (int position : outline.graph().positions(Operator.TERM)) {
      int value = outline.step(position).arg(0);
      CellFormula cells = tape.over(value);
      state(position, cells, tape.node(value, cells), variables(value));
    }
  }

  /** The part of a variable's prior that its family takes in closed form. */
  Prior prior(int variable) {
    return requireNonNull(priors.get(variable));
  }

  /** Whether a block needs only the columns of a variable in which the block has entries. */
  boolean readsOnlyColumnsInUse(int variable) {
    BlockTensor draw = tape.draw(variable);
    List<RateFactors> uses =
        sparseRates.stream().filter(rates -> rates.weights().equals(draw)).toList();
    return !uses.isEmpty()
        && !tape.isRead(draw)
        && uses.stream().allMatch(rates -> rates.weightSums() != null);
  }

  private void declare(int variable) {
    int distribution = outline.step(variable).arg(0);
    CellFormula cells = tape.over(variable);
    Catalog family = Catalog.of(outline.step(distribution));
    List<Node> p = parameters(distribution, cells);
    if (family == Catalog.GAMMA || family == Catalog.EXPONENTIAL) {
      Node shape = family == Catalog.GAMMA ? p.get(0) : cells.graph.constant(1);
      if (shape.op() == Op.CONSTANT) {
        declareGamma(variable, cells, shape, p.get(p.size() - 1));
        return;
      }
    }
    boolean isFixed = p.stream().allMatch(parameter -> parameter.op() == Op.CONSTANT);
    if (isFixed && family == Catalog.BETA) {
      priors.put(variable, Prior.beta(p.get(0).constant(), p.get(1).constant()));
    } else if (isFixed && family == Catalog.NORMAL) {
      priors.put(variable, Prior.normal(p.get(0).constant(), p.get(1).constant()));
    } else {
      declareSampled(variable, cells, family.law(p, cells.graph));
    }
  }

  /** The family takes z^(shape - 1) whatever the rate, and what is left is linear in z. */
  private void declareGamma(int variable, CellFormula cells, Node shape, Node rate) {
    boolean isFixed = rate.op() == Op.CONSTANT;
    priors.put(variable, Prior.gamma(shape.constant(), isFixed ? rate.constant() : 0));
    if (!isFixed) {
      BlockTensor z = cells.isOfRows ? tape.linear(variable) : tape.draw(variable);
      Node linear = rate.times(cells.leaf(StridedView.of(z, cells.shape)));
      Node rest = shape.times(rate.log()).minus(linear).minus(shape.logGamma());
      int distribution = outline.step(variable).arg(0);
      state(
          variable,
          cells,
          rest,
          cells.isOfRows ? variables(distribution) : variables(distribution, variable));
    }
  }

  /** The family takes a flat prior, or all but flat, and the density is a summand. */
  private void declareSampled(int variable, CellFormula cells, ScalarLaw law) {
    Node x = tape.node(variable, cells);
    Node density = law.logDensityAt(x);
    switch (outline.support(variable)) {
      case POSITIVE -> priors.put(variable, Prior.gamma(1, 0));
      case UNIT -> priors.put(variable, Prior.beta(1, 1));
      default -> {
        priors.put(variable, Prior.normal(0, VAGUE));
        density =
            density.minus(
                Catalog.NORMAL.law(List.of(x.of(0), x.of(VAGUE)), cells.graph).logDensityAt(x));
      }
    }
    state(variable, cells, density, variables(outline.step(variable).arg(0), variable));
  }

  private void observe(int position) {
    Step step = outline.step(position);
    Step distribution = outline.step(step.arg(1));
    boolean isChecked = outline.domain(position) != Domain.REALS;
    Optional<RateFactors> rates =
        isChecked && Catalog.of(distribution) == Catalog.POISSON
            ? new LowRank(tape, data.columns()).of(distribution.arg(0))
            : Optional.empty();
    if (rates.isPresent()) {
      observeEntries(position, rates.get());
      return;
    }
    CellFormula cells = tape.over(position);
    ScalarLaw law = Catalog.of(distribution).law(parameters(step.arg(1), cells), cells.graph);
    Node x = tape.node(step.arg(0), cells);
    // Where the rows were not checked as they were read, an impossible value must show here.
    Node possible = isChecked ? x.of(1) : law.space().allows(List.of(x));
    state(position, cells, law.logDensityAt(x).plus(possible.log()), variables(position));
  }

  private void observeEntries(int position, RateFactors rates) {
    boolean dense = PoissonProduct.prefersDense(data.density());
    all.add(
        new Statement(position, new PoissonSum(rates, dense, tape.kernels), variables(position)));
    tape.work += 3 * rates.z().size * PoissonProduct.cellsPerRow(data, dense);
    if (!dense) {
      sparseRates.add(rates);
    }
  }

  private List<Node> parameters(int distribution, CellFormula cells) {
    Step step = outline.step(distribution);
    List<Node> p = tape.args(step, cells);
    for (int index = 0; index < p.size(); index++) {
      Interval range = Catalog.of(step).range(index, p);
      if (range.allows(List.of(p.get(index))).is(0)) {
        throw new BadInputException(
            "In %s, a parameter is %s. Give it %s."
                .formatted(
                    outline.title(distribution),
                    Messages.number(p.get(index).constant()),
                    range.describe()));
      }
    }
    return p;
  }

  private void state(int position, CellFormula cells, Node value, Set<String> variables) {
    all.add(new Statement(position, new CellSum(tape.map(cells, value)), variables));
  }

  private Set<String> variables(int... positions) {
    return Arrays.stream(positions)
        .boxed()
        .flatMap(position -> tape.analysis.scope(position).variables().stream())
        .collect(Collectors.toSet());
  }
}
