package sparksvi.inference;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import sparksvi.BadInputException;
import sparksvi.family.Family;
import sparksvi.gradient.GradientEstimator;

/**
 * A model to fit: latents whose posteriors are taken to be independent, and a log joint density
 * that is a sum of terms.
 *
 * <pre>{@code
 * Problem problem = new Problem();
 * Latent<Gamma> rate = problem.latent("rate", new Gamma(1, 1), Pathwise.univariate());
 * problem.term((z, gradient) -> {
 *   gradient[0] = 12 / z[0] - 4;
 *   return 12 * Math.log(z[0]) - 4 * z[0];
 * }, rate);
 * Gamma posterior = new Fitter().fit(problem).posterior(rate);
 * }</pre>
 *
 * <p>One term may hold the whole density. But a latent's correction multiplies only the terms that
 * list it (Rao-Blackwellization), so small terms lower the variance of RSVI, G-REP and BBVI.
 */
public final class Problem {
  private final List<Latent<?>> latents = new ArrayList<>();
  private final List<Term> terms = new ArrayList<>();

  /** Adds a latent whose posterior starts at {@code start}. The name is for error messages. */
  public <F extends Family<F>> Latent<F> latent(
      String name, F start, GradientEstimator<F> estimator) {
    Latent<F> latent = new Latent<>(name, latents.size(), start, estimator);
    latents.add(latent);
    return latent;
  }

  /** Adds a term that takes the latents' values z and is differentiated in z. */
  public void term(LogDensity density, Latent<?>... arguments) {
    terms.add(new Term(density, checked(arguments), false));
  }

  /**
   * Adds a term that takes the latents on their link scales (log z or logit z) and is
   * differentiated there. Use it when shapes are so small that z can round to 0 or 1. It is still a
   * term of the density of z: the fit adds the Jacobian.
   */
  public void linkedTerm(LogDensity density, Latent<?>... arguments) {
    terms.add(new Term(density, checked(arguments), true));
  }

  /** Returns the problem as it stands, unaffected by later additions. */
  Objective objective() {
    if (latents.isEmpty()) {
      throw new BadInputException("The problem has no latents; add one with Problem.latent");
    }
    Set<Latent<?>> used = new HashSet<>();
    terms.forEach(term -> used.addAll(term.arguments()));
    for (Latent<?> latent : latents) {
      if (!used.contains(latent)) {
        throw new BadInputException(
            "No term lists the latent '" + latent + "'; add its prior with Problem.term");
      }
    }
    return new Objective(List.copyOf(latents), List.copyOf(terms));
  }

  private List<Latent<?>> checked(Latent<?>[] arguments) {
    List<Latent<?>> list = List.of(arguments);
    if (list.stream().mapToInt(latent -> latent.indexIn(latents)).distinct().count()
        < list.size()) {
      throw new BadInputException("A term must list each latent once, but lists " + list);
    }
    return list;
  }
}
