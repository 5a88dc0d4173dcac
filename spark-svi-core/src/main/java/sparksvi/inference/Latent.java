package sparksvi.inference;

import java.util.List;
import sparksvi.BadInputException;
import sparksvi.family.Family;
import sparksvi.gradient.GradientEstimator;

/**
 * A handle on one latent variable, or one vector of them, of a {@link Problem}.
 *
 * @param <F> the family of its posterior
 */
public final class Latent<F extends Family<F>> {
  final String name;
  final int index;
  final F start;
  final GradientEstimator<F> estimator;

  Latent(String name, int index, F start, GradientEstimator<F> estimator) {
    this.name = name;
    this.index = index;
    this.start = start;
    this.estimator = estimator;
  }

  /** Returns this latent's place among a problem's latents, having checked that it is one. */
  int indexIn(List<Latent<?>> latents) {
    if (index >= latents.size() || latents.get(index) != this) {
      throw new BadInputException(
          "The latent '" + name + "' belongs to another problem, or was added after the fit");
    }
    return index;
  }

  @Override
  public String toString() {
    return name;
  }
}
