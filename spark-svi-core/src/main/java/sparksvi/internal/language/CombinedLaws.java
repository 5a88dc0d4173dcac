package sparksvi.internal.language;

import java.util.ArrayList;
import java.util.List;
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
    List<Node> logDensities(List<Node> value) {
      return IntStream.range(0, parts.size())
          .mapToObj(k -> parts.get(k).logDensity(Vectors.part(value, k, partSize)))
          .toList();
    }

    @Override
    public Node logDensity(List<Node> value) {
      return value.get(0).graph().sum(logDensities(value));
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
      List<Node> logs = new ArrayList<>();
      Node none = weights.get(0).of(Double.NEGATIVE_INFINITY);
      for (int k = 0; k < weights.size(); k++) {
        Law component = components.get(k);
        Node density = component.logDensity(value);
        Node allowed = isAlike() ? none.of(1) : component.constraint().allows(value);
        logs.add(weights.get(k).log().plus(allowed.choose(density, none)));
      }
      return none.graph().logSumExp(logs);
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
      return isAlike() ? components.get(0).constraint() : this;
    }

    @Override
    public Mapped map(Supplier<Node> coordinates) {
      throw new BadInputException(
          "A prior mixes components that allow different values. Give them the same support.");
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

    private boolean isAlike() {
      return components.stream()
              .map(Law::constraint)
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
      Node x = value.get(0);
      Node atLeast =
          whole.constraint().isDiscrete()
              ? x.equalTo(x.of(0)).choose(x.of(0), whole.logSurvival(x.plus(-1)))
              : whole.logSurvival(x);
      return isRight.choose(atLeast, isLeft.choose(whole.logCdf(x), whole.logDensityAt(x)));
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
      return whole.logDensityAt(x).minus(logMass(constraint.lower()));
    }

    @Override
    public Node logSurvival(Node x) {
      return logMass(x).minus(logMass(constraint.lower()));
    }

    @Override
    public Node quantile(Node p) {
      Node lower = constraint.lower();
      Node below = cutsBelow(lower) ? whole.logCdf(lower).exp() : p.of(0);
      Node x = whole.quantile(below.plus(p.times(logMass(lower).exp())));
      // Far in the upper tail the probabilities round to 1, and the mass is all at the lower end.
      return constraint.allows(List.of(x)).choose(x, constraint.hasLower() ? lower : x);
    }

    @Override
    public Node mean() {
      return constraint.lower().of(Double.NaN);
    }

    /** Of the whole, from here to the upper end. It takes the tail in which that cancels less. */
    private Node logMass(Node from) {
      Node upper = constraint.upper();
      if (upper.equals(whole.constraint().upper())) {
        return cutsBelow(from) ? whole.logSurvival(from) : from.of(0);
      } else if (!cutsBelow(from)) {
        return whole.logCdf(upper);
      }
      Node low = whole.logCdf(upper);
      Node high = whole.logSurvival(from);
      return low.below(high)
          .choose(
              low.plus(whole.logCdf(from).minus(low).exp().logComplement()),
              high.plus(whole.logSurvival(upper).minus(high).exp().logComplement()));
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
