package sparksvi.internal.engine.rules;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;

class PlateauTest {
  private static Plateau after(int estimates, DoubleUnaryOperator elbo) {
    Plateau plateau = Plateau.START;
    for (int i = 0; i < estimates && !plateau.converged(); i++) {
      plateau = plateau.observe(elbo.applyAsDouble(i), 10, 1e-3);
    }
    return plateau;
  }

  @Test
  void aLevelElboIsCutOnceAndThenConverges() {
    assertThat(after(29, i -> -1000).converged()).isFalse();
    assertThat(after(29, i -> -1000).slowdown()).isLessThan(1);
    assertThat(after(30, i -> -1000).converged()).isTrue();
  }

  @Test
  void spikesDoNotStopARisingElbo() {
    Plateau plateau = after(300, i -> i % 7 == 0 ? -1e12 : -1000 + i);
    assertThat(plateau.converged()).isFalse();
    assertThat(plateau.cuts()).isZero();
  }

  @Test
  void cutsGoOnWhileTheyHelp() {
    Plateau plateau = after(1000, i -> i < 20 ? -3000 : i < 40 ? -2000 : -1000);
    assertThat(plateau.converged()).isTrue();
    assertThat(plateau.cuts()).isEqualTo(3);
  }
}
