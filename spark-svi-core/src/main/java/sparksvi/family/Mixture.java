package sparksvi.family;

import static sparksvi.internal.kernel.SpecialFunctions.logSumExp;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import sparksvi.BadInputException;
import sparksvi.internal.kernel.Require;
import sparksvi.math.RandomStream;

/**
 * A mixture of univariate distributions of one family. Its parameters are the K logits of the
 * weights, then each component's parameters in turn. Its entropy is integrated numerically.
 *
 * <p>A weight's velocity carries mass through the gaps between components, so its pathwise gradient
 * is useful only while they overlap: its variance grows as the density in a gap shrinks.
 *
 * @param <C> the components' family
 */
public final class Mixture<C extends Univariate<C>> implements Univariate<Mixture<C>> {
  private final List<C> components;
  private final double[] logWeights;

  /** Mixes the components in proportion to {@code weights}, which need not sum to 1. */
  public static <C extends Univariate<C>> Mixture<C> of(List<C> components, double... weights) {
    Require.atLeast("A mixture's number of components", 1, components.size());
    Require.length("A mixture's weights", components.size(), weights);
    if (components.stream().map(Family::link).distinct().count() > 1) {
      throw new BadInputException("A mixture's components must share one link: " + components);
    }
    double[] logits =
        Arrays.stream(weights)
            .map(weight -> Math.log(Require.positive("Each of a mixture's weights", weight)))
            .toArray();
    return new Mixture<>(components, logits);
  }

  private Mixture(List<C> components, double[] logits) {
    this.components = List.copyOf(components);
    double logTotal = logSumExp(logits);
    logWeights =
        Arrays.stream(logits)
            .map(logit -> Require.finite("Each of a mixture's logits", logit) - logTotal)
            .toArray();
  }

  public List<C> components() {
    return components;
  }

  public double[] weights() {
    return Arrays.stream(logWeights).map(Math::exp).toArray();
  }

  @Override
  public Link link() {
    return components.get(0).link();
  }

  @Override
  public double[] parameters() {
    double[] ones = new double[components.size()];
    Arrays.fill(ones, 1);
    return concatenate(logWeights, ones, Family::parameters);
  }

  @Override
  public List<Constraint> constraints() {
    List<Constraint> all = new ArrayList<>(Collections.nCopies(components.size(), Constraint.REAL));
    components.forEach(component -> all.addAll(component.constraints()));
    return all;
  }

  @Override
  public Mixture<C> withParameters(double... parameters) {
    Require.length("This mixture's parameters", constraints().size(), parameters);
    List<C> moved = new ArrayList<>();
    int from = components.size();
    for (C component : components) {
      int to = from + component.constraints().size();
      moved.add(component.withParameters(Arrays.copyOfRange(parameters, from, to)));
      from = to;
    }
    return new Mixture<>(moved, Arrays.copyOf(parameters, components.size()));
  }

  @Override
  public double[] draw(RandomStream random) {
    int k = 0;
    double remaining = random.nextOpenUniform() - Math.exp(logWeights[0]);
    while (remaining > 0 && k + 1 < logWeights.length) {
      remaining -= Math.exp(logWeights[++k]);
    }
    return components.get(k).draw(random);
  }

  @Override
  public double entropy() {
    return linkedEntropy() + Quadrature.meanLogJacobian(this, components);
  }

  @Override
  public double linkedEntropy() {
    double[] sum = {0};
    Quadrature.over(components, (x, weight) -> sum[0] += weight * entropyDensity(x));
    return sum[0];
  }

  @Override
  public double[] linkedEntropyGradient() {
    double[] gradient = new double[constraints().size()];
    Quadrature.over(
        components,
        (x, weight) -> {
          double mass = weight * entropyDensity(x);
          double[] score = score(x);
          Arrays.setAll(gradient, i -> gradient[i] + mass * score[i]);
        });
    return gradient;
  }

  @Override
  public double logDensity(double x) {
    return logSumExp(logJoint(x));
  }

  @Override
  public double cumulative(double x) {
    double sum = 0;
    for (int k = 0; k < logWeights.length; k++) {
      sum += Math.exp(logWeights[k]) * components.get(k).cumulative(x);
    }
    return Math.min(sum, 1);
  }

  @Override
  public double[] score(double x) {
    double[] shares = responsibilities(x);
    double[] byLogit = weights();
    Arrays.setAll(byLogit, k -> shares[k] - byLogit[k]);
    return concatenate(byLogit, shares, component -> component.score(x));
  }

  @Override
  public double[] velocity(double x) {
    double below = cumulative(x);
    double logDensity = logDensity(x);
    double[] byLogit = new double[logWeights.length];
    Arrays.setAll(
        byLogit,
        k -> Math.exp(logWeights[k] - logDensity) * (below - components.get(k).cumulative(x)));
    return concatenate(byLogit, responsibilities(x), component -> component.velocity(x));
  }

  @Override
  public String toString() {
    return "Mixture[components=" + components + ", weights=" + Arrays.toString(weights()) + "]";
  }

  private double entropyDensity(double x) {
    double logDensity = logDensity(x);
    return -Math.exp(logDensity) * logDensity;
  }

  private double[] logJoint(double x) {
    double[] logs = new double[logWeights.length];
    Arrays.setAll(logs, k -> logWeights[k] + components.get(k).logDensity(x));
    return logs;
  }

  private double[] responsibilities(double x) {
    double[] logs = logJoint(x);
    double logTotal = logSumExp(logs);
    return Arrays.stream(logs).map(log -> Math.exp(log - logTotal)).toArray();
  }

  /**
   * Lays out a vector like the parameters: the head, then each component's part times its share.
   */
  private double[] concatenate(double[] head, double[] shares, Function<C, double[]> part) {
    double[] all = Arrays.copyOf(head, constraints().size());
    int from = head.length;
    for (int k = 0; k < shares.length; k++) {
      // Far out in a component's tail its part may overflow, and it does not matter there.
      if (shares[k] > 0) {
        double[] values = part.apply(components.get(k));
        for (int i = 0; i < values.length; i++) {
          all[from + i] = shares[k] * values[i];
        }
      }
      from += components.get(k).constraints().size();
    }
    return all;
  }
}
