package sparksvi.internal.spec;

import java.util.Optional;
import sparksvi.internal.score.Likelihood;
import sparksvi.internal.score.RowSampler;

/** A model whose rows are explained by layers of factors with positive weights. */
public interface FactorSpec extends ModelSpec {
  /**
   * How many layers there are. The model lists their weights and their latents first, from the data
   * up, and any other globals after them.
   */
  int layers();

  Likelihood likelihood();

  @Override
  default Optional<RowSampler> sampler() {
    return Optional.of(RowSampler.of(likelihood()));
  }
}
