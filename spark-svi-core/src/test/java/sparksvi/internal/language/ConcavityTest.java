package sparksvi.internal.language;

import static org.assertj.core.api.Assertions.assertThat;
import static sparksvi.model.Distribution.bernoulli;
import static sparksvi.model.Distribution.cauchy;
import static sparksvi.model.Distribution.exponential;
import static sparksvi.model.Distribution.normal;
import static sparksvi.model.Distribution.poisson;
import static sparksvi.model.Functions.exp;
import static sparksvi.model.Functions.sigmoid;

import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;
import sparksvi.model.Distribution;
import sparksvi.model.Expr;
import sparksvi.model.ModelSpec;

/** A model that can have several modes must not pass for a regression. */
class ConcavityTest {
  @Test
  void regressionsWithGroupsAreConcave() {
    assertThat(Concavity.isLinear(model(Distribution::normal))).isTrue();
    for (ModelGraph model :
        new ModelGraph[] {
          model((eta, scale) -> bernoulli(sigmoid(eta))),
          model((eta, scale) -> poisson(exp(eta).times(3)))
        }) {
      assertThat(Concavity.holds(model)).isTrue();
      assertThat(Concavity.isLinear(model)).isFalse();
    }
  }

  @Test
  void productsHeavyTailsAndOtherLinksAreNot() {
    assertThat(Concavity.holds(model((eta, scale) -> normal(eta.times(eta), 1)))).isFalse();
    assertThat(Concavity.holds(model((eta, scale) -> normal(eta.times(scale), 1)))).isFalse();
    assertThat(Concavity.holds(model((eta, scale) -> normal(0, exp(eta))))).isFalse();
    assertThat(Concavity.holds(model((eta, scale) -> normal(exp(eta), 1)))).isFalse();
    assertThat(Concavity.holds(model((eta, scale) -> cauchy(eta, 1)))).isFalse();
    assertThat(Concavity.holds(model((eta, scale) -> bernoulli(sigmoid(eta).over(2))))).isFalse();
  }

  private static ModelGraph model(BiFunction<Expr, Expr, Distribution> outcome) {
    ModelSpec spec =
        ModelSpec.of(
            row -> {
              Expr level = row.sampleBy("g", "u", normal(0, row.sample("s", exponential(1))));
              Expr eta = level.plus(row.field("x").times(row.sample("b", normal(0, 1))));
              row.observe(row.field("y"), outcome.apply(eta, row.sample("t", exponential(1))));
            });
    return ModelGraph.fromJson(spec.toJson());
  }
}
