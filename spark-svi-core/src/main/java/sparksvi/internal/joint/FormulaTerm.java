package sparksvi.internal.joint;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import sparksvi.internal.graph.Graph;
import sparksvi.internal.graph.Leaf;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Op;
import sparksvi.internal.joint.Joint.Summand;
import sparksvi.internal.joint.LinearForms.LinearForm;

/**
 * A formula, compiled as a function of its linear predictors.
 *
 * @param locals the latents of a row, which are the formula's last inputs and are integrated out
 */
public record FormulaTerm(
    String label,
    int table,
    Differentiated formula,
    List<PredictorPlan> predictors,
    List<RowFamily> locals,
    Averaging averaging,
    Set<Integer> scales)
    implements JointTerm {
  /** A multiply-add of a design matrix, in units of an average operation of a formula. */
  private static final double COEFFICIENT_COST = 0.2;

  /** A product's width is not known here, and sparse ones cost less than theirs. */
  private static final int TYPICAL_WIDTH = 30;

  /** The first stage has a predictor's offset at the first result, and then its coefficients. */
  record PredictorPlan(List<Leaf> leaves, int firstResult) implements Serializable {}

  /**
   * Compiles a joint. Summands are joined where they can be, to share their work. Those with inner
   * coordinates stay apart, so that each is averaged in few dimensions.
   *
   * @param isNarrow whether each group has many rows
   */
  public static List<JointTerm> compile(Joint joint, Layout layout, boolean isNarrow) {
    Map<Object, List<Summand>> joined = new LinkedHashMap<>();
    for (Summand summand : joint.summands()) {
      List<Node> leaves = Graph.leaves(summand.formula());
      Object key = summand.table();
      if (leaves.stream().anyMatch(leaf -> leaf.is(Leaf.Kind.LOCAL))) {
        key = Leaf.Kind.LOCAL;
      } else if (leaves.stream().anyMatch(leaf -> !leaf.isData() && layout.isInner(leaf.leaf()))) {
        key = new Object();
      }
      joined.computeIfAbsent(key, unused -> new ArrayList<>()).add(summand);
    }
    List<JointTerm> terms = new ArrayList<>();
    joined.forEach(
        (key, summands) -> {
          Node first = summands.get(0).formula();
          Summand sum =
              new Summand(
                  summands.stream()
                      .map(Summand::label)
                      .distinct()
                      .limit(4)
                      .collect(Collectors.joining(" or ")),
                  first.graph().sum(summands.stream().map(Summand::formula).toList()),
                  summands.get(0).table());
          List<RowFamily> locals = key.equals(Leaf.Kind.LOCAL) ? joint.locals() : List.of();
          terms.add(of(sum, locals, layout, isNarrow && sum.table() == Joint.ROWS));
        });
    return terms;
  }

  private static FormulaTerm of(
      Summand sum, List<RowFamily> locals, Layout layout, boolean isNarrow) {
    List<LinearForm> forms = LinearForms.of(sum.formula());
    List<Node> inputs = new ArrayList<>();
    List<Node> ofFields = new ArrayList<>();
    List<PredictorPlan> predictors = new ArrayList<>();
    for (LinearForm form : forms) {
      inputs.add(form.node());
      predictors.add(new PredictorPlan(List.copyOf(form.coefficients().keySet()), ofFields.size()));
      ofFields.add(form.offset());
      ofFields.addAll(form.coefficients().values());
    }
    for (int k = 0; k < locals.size(); k++) {
      inputs.add(sum.formula().graph().leaf(Leaf.of(Leaf.Kind.LOCAL, 0, k)));
    }
    List<Integer> inner =
        IntStream.range(0, forms.size())
            .filter(input -> predictors.get(input).leaves.stream().anyMatch(layout::isInner))
            .boxed()
            .toList();
    Set<Node> level =
        forms.stream()
            .filter(form -> isLevel(form, layout))
            .map(LinearForm::node)
            .collect(Collectors.toSet());
    Differentiated formula =
        Differentiated.of(
            sum.formula(),
            inputs,
            input -> input >= forms.size() || inner.contains(input),
            level::contains,
            ofFields,
            List.of());
    Pairs pairs =
        locals.isEmpty() ? formula.pairs() : Pairs.of(Pairs.among(forms.size()), inner::contains);
    Averaging averaging =
        Averaging.of(inner, pairs, formula.isQuadratic() && locals.isEmpty(), isNarrow);
    return new FormulaTerm(
        sum.label(),
        sum.table(),
        formula,
        predictors,
        locals,
        averaging,
        scales(predictors, inner, layout));
  }

  private static boolean isLevel(LinearForm form, Layout layout) {
    return form.offset().op() == Op.CONSTANT
        && form.coefficients().values().stream().allMatch(factor -> factor.op() == Op.CONSTANT)
        && form.coefficients().keySet().stream()
            .allMatch(leaf -> leaf.kind() == Leaf.Kind.GLOBAL && !layout.isInner(leaf));
  }

  private static Set<Integer> scales(
      List<PredictorPlan> predictors, List<Integer> inner, Layout layout) {
    Set<Integer> scales = new TreeSet<>();
    for (int input = 0; input < predictors.size() && !inner.isEmpty(); input++) {
      for (Leaf leaf : inner.contains(input) ? List.<Leaf>of() : predictors.get(input).leaves) {
        if (leaf.kind() == Leaf.Kind.GLOBAL) {
          scales.add(layout.position(leaf, 0));
        }
      }
    }
    return scales;
  }

  @Override
  public double cost() {
    double coefficients =
        predictors.stream()
            .flatMap(predictor -> predictor.leaves.stream())
            .mapToInt(leaf -> leaf.kind() == Leaf.Kind.PRODUCT ? TYPICAL_WIDTH : 1)
            .sum();
    double points = averaging.points() * (locals.isEmpty() ? 1 : RowIntegral.points(locals.size()));
    return points * (formula.cost() + 10.0 * locals.size()) + COEFFICIENT_COST * coefficients;
  }

  @Override
  public Summer summer(Layout layout, int rows) {
    return new FormulaSummer(this, layout, rows);
  }
}
