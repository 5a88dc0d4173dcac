package sparksvi.internal.language;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import sparksvi.BadInputException;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Op;
import sparksvi.internal.kernel.SpecialFunctions;

/** The distributions that are made from others. */
final class CombinedLaws {
  private CombinedLaws() {}

  /** Independent values of one size, end to end. */
  record IndependentLaw(List<Law> parts, int partSize) implements Law {
    @Override
    public Node logDensity(List<Node> value) {
      return sum(Law::logDensity, value);
    }

    @Override
    public Node logDensityAnywhere(List<Node> value) {
      return sum(Law::logDensityAnywhere, value);
    }

    private Node sum(BiFunction<Law, List<Node>, Node> density, List<Node> value) {
      List<Node> logs =
          StepValues.each(
              parts.size(), k -> density.apply(parts.get(k), Vectors.part(value, k, partSize)));
      return value.get(0).graph().sum(logs);
    }

    @Override
    public List<Node> draw(Supplier<Node> uniforms) {
      return parts.stream().flatMap(part -> part.draw(uniforms).stream()).toList();
    }

    @Override
    public List<Node> means() {
      return parts.stream().flatMap(part -> part.means().stream()).toList();
    }

    @Override
    public Constraint constraint() {
      return parts.size() == 1
          ? parts.get(0).constraint()
          : new Constraint.Each(parts.stream().map(Law::constraint).toList(), partSize);
    }
  }

  /** A value needs to be possible under only one component. It is their common constraint too. */
  record MixtureLaw(List<Node> weights, List<Law> components) implements Law, Constraint {
    @Override
    public Node logDensity(List<Node> value) {
      boolean isAllowed = constraints().size() == 1;
      List<Node> logs = new ArrayList<>();
      for (int k = 0; k < weights.size(); k++) {
        Law part = components.get(k);
        Node density = isAllowed ? part.logDensity(value) : part.logDensityAnywhere(value);
        logs.add(weights.get(k).log().plus(density));
      }
      return logs.get(0).graph().logSumExp(logs);
    }

    @Override
    public List<Node> draw(Supplier<Node> uniforms) {
      Node choice = new CountLaws.CategoricalLaw(weights).draw(uniforms).get(0);
      List<List<Node>> draws = components.stream().map(law -> law.draw(uniforms)).toList();
      return byElement(draws).stream().map(choices -> Vectors.pick(choices, choice)).toList();
    }

    @Override
    public List<Node> means() {
      List<List<Node>> means = components.stream().map(Law::means).toList();
      return byElement(means).stream().map(each -> Vectors.dot(weights, each)).toList();
    }

    @Override
    public Constraint constraint() {
      return constraints().size() == 1 ? constraints().get(0) : this;
    }

    @Override
    public Mapped map(Supplier<Node> coordinates) {
      if (!isAlike()) {
        throw new BadInputException(
            "A prior mixes components that allow different values: %s. Give them the same support."
                .formatted(describe()));
      }
      return constraints().get(0).map(coordinates);
    }

    @Override
    public Node allows(List<Node> value) {
      List<Node> votes = components.stream().map(law -> law.constraint().allows(value)).toList();
      return votes.get(0).of(0).below(votes.get(0).graph().sum(votes));
    }

    @Override
    public String describe() {
      return String.join(
          ", or ", components.stream().map(law -> law.constraint().describe()).distinct().toList());
    }

    private List<Constraint> constraints() {
      return components.stream().map(Law::constraint).distinct().toList();
    }

    /** Whether they differ at most in having their ends. */
    private boolean isAlike() {
      return constraints().stream()
              .map(c -> c instanceof Interval range && !range.isDiscrete() ? range.closed() : c)
              .distinct()
              .count()
          == 1;
    }

    private static List<List<Node>> byElement(List<List<Node>> values) {
      return IntStream.range(0, values.get(0).size())
          .mapToObj(element -> values.stream().map(value -> value.get(element)).toList())
          .toList();
    }
  }

  /** Its draws are of the true value, which is what a prediction is for. */
  record CensoredLaw(ScalarLaw whole, Node isRight, Node isLeft) implements Law {
    @Override
    public Node logDensity(List<Node> value) {
      return unlessCensored(whole.logDensity(value), value.get(0));
    }

    @Override
    public Node logDensityAnywhere(List<Node> value) {
      return unlessCensored(whole.logDensityAnywhere(value), value.get(0));
    }

    private Node unlessCensored(Node density, Node x) {
      return isRight.choose(whole.logAtLeast(x), isLeft.choose(whole.logAtMost(x), density));
    }

    @Override
    public List<Node> draw(Supplier<Node> uniforms) {
      return whole.draw(uniforms);
    }

    @Override
    public List<Node> means() {
      return whole.means();
    }

    @Override
    public Constraint constraint() {
      return whole.constraint();
    }
  }

  record TruncatedLaw(ScalarLaw whole, Interval constraint) implements ScalarLaw {
    static ScalarLaw of(ScalarLaw whole, Node lower, Node upper) {
      Interval own = whole.constraint();
      Node from = own.hasLower() ? Arithmetic.MAXIMUM.apply(List.of(own.lower(), lower)) : lower;
      Node to = own.hasUpper() ? Arithmetic.MINIMUM.apply(List.of(own.upper(), upper)) : upper;
      boolean keepsAnEnd =
          (own.hasLower() && from.equals(own.lower()))
              || (own.hasUpper() && to.equals(own.upper()));
      Interval kept = new Interval(from, to, own.hasEnds() || !keepsAnEnd, false);
      return whole instanceof BoundedLaws.UniformLaw
          ? new BoundedLaws.UniformLaw(kept)
          : new TruncatedLaw(whole, kept);
    }

    @Override
    public Node logDensityAt(Node x) {
      return whole.logDensityAt(x).minus(logKept());
    }

    @Override
    public Node logSurvival(Node x) {
      return logMass(x, constraint.upper()).minus(logKept());
    }

    @Override
    public Node logCdf(Node x) {
      return logMass(constraint.lower(), x).minus(logKept());
    }

    @Override
    public Node quantile(Node p) {
      Node lower = constraint.lower();
      Node below = cutsBelow(lower) ? whole.logAtMost(lower).exp() : p.of(0);
      Node above = whole.logAtLeast(constraint.upper()).exp();
      Node mass = logKept().exp();
      Node x =
          below
              .below(p.of(0.5))
              .choose(
                  whole.quantile(below.plus(p.times(mass))),
                  whole.upperQuantile(above.plus(p.complement().times(mass))));
      // Where even the tail's probability rounds away, the mass is all at the lower end.
      return constraint.allows(List.of(x)).choose(x, constraint.hasLower() ? lower : x);
    }

    @Override
    public Node mean() {
      return constraint.lower().of(Double.NaN);
    }

    private Node logKept() {
      return logMass(constraint.lower(), constraint.upper());
    }

    /** Of the whole, between two points. It takes the tail in which that cancels less. */
    private Node logMass(Node from, Node to) {
      if (to.equals(whole.constraint().upper())) {
        return cutsBelow(from) ? whole.logAtLeast(from) : from.of(0);
      } else if (!cutsBelow(from)) {
        return whole.logAtMost(to);
      }
      Node low = whole.logAtMost(to);
      Node high = whole.logAtLeast(from);
      return low.below(high)
          .choose(
              low.plus(whole.logAtMost(from).minus(low).exp().logComplement()),
              high.plus(whole.logAtLeast(to).minus(high).exp().logComplement()));
    }

    private boolean cutsBelow(Node lower) {
      return !lower.equals(whole.constraint().lower());
    }
  }

  /**
   * Independent draws on one interval, given that they rise. The density's constant and the draws
   * are those of a sorted sample, which is exact if the elements have one distribution.
   */
  record OrderedLaw(IndependentLaw unordered, Interval range) implements Law, Constraint {
    @Override
    public Node logDensity(List<Node> value) {
      return unordered.logDensity(value).plus(SpecialFunctions.logGamma(value.size() + 1));
    }

    @Override
    public List<Node> draw(Supplier<Node> uniforms) {
      List<Node> sorted = new ArrayList<>(unordered.draw(uniforms));
      for (int end = sorted.size() - 1; end > 0; end--) {
        for (int k = 0; k < end; k++) {
          List<Node> pair = List.of(sorted.get(k), sorted.get(k + 1));
          sorted.set(k, Arithmetic.MINIMUM.apply(pair));
          sorted.set(k + 1, Arithmetic.MAXIMUM.apply(pair));
        }
      }
      return sorted;
    }

    @Override
    public List<Node> means() {
      return unordered.means().stream().map(mean -> mean.of(Double.NaN)).toList();
    }

    @Override
    public Constraint constraint() {
      return this;
    }

    /** Each element is the lower end of the next. */
    @Override
    public Mapped map(Supplier<Node> coordinates) {
      List<Node> value = new ArrayList<>();
      Node logJacobian = range.lower().of(0);
      for (Node lower = range.lower(); value.size() < unordered.parts.size(); ) {
        Mapped next = Interval.open(lower, range.upper()).map(coordinates);
        lower = next.value().get(0);
        value.add(lower);
        logJacobian = logJacobian.plus(next.logJacobian());
      }
      return new Mapped(value, logJacobian);
    }

    @Override
    public Node allows(List<Node> value) {
      Node allowed = unordered.constraint().allows(value);
      for (int k = 1; k < value.size(); k++) {
        allowed = allowed.times(value.get(k - 1).map(Op.LESS, value.get(k)));
      }
      return allowed;
    }

    @Override
    public String describe() {
      return "in rising order";
    }

    @Override
    public boolean isDiscrete() {
      return range.isDiscrete();
    }
  }
}
