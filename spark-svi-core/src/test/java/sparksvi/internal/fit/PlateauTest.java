package sparksvi.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import sparksvi.math.RandomStream;

class PlateauTest {
  private static Plateau after(int estimates, DoubleUnaryOperator elbo) {
    Plateau plateau = Plateau.START;
    for (int i = 0; i < estimates && !plateau.stopped(); i++) {
      plateau = plateau.observe(elbo.applyAsDouble(i), 10, 1e-3, 1);
    }
    return plateau;
  }

  @Test
  void aLevelElboIsCutOnceAndThenConverges() {
    assertThat(after(29, i -> -1000).stopped()).isFalse();
    assertThat(after(29, i -> -1000).slowdown()).isLessThan(1);
    assertThat(after(30, i -> -1000).stopped()).isTrue();
  }

  @Test
  void spikesDoNotStopARisingElbo() {
    Plateau plateau = after(300, i -> i % 7 == 0 ? -1e12 : -1000 + i);
    assertThat(plateau.stopped()).isFalse();
    assertThat(plateau.cuts()).isZero();
  }

  @Test
  void cutsGoOnWhileTheyHelp() {
    Plateau plateau = after(1000, i -> i < 20 ? -3000 : i < 40 ? -2000 : -1000);
    assertThat(plateau.stopped()).isTrue();
    assertThat(plateau.cuts()).isEqualTo(3);
  }

  @Test
  void aFallFromWindowToWindowStopsAsFallen() {
    Plateau plateau = after(1000, i -> -1000 - 0.08 * i);

    assertThat(plateau.stopped()).isTrue();
    assertThat(plateau.fallen()).isTrue();
    assertThat(plateau.reopened().fallen()).isTrue();
  }

  @Test
  void aFallFromTheStartCountsAndCutsGoOnWhileTheyMakeItUp() {
    Plateau stuck = Plateau.START.startingAt(-1000);
    Plateau mended = stuck;
    while (!stuck.stopped()) {
      stuck = stuck.observe(-1005, 10, 1e-3, 1);
    }
    while (!mended.stopped()) {
      mended = mended.observe(-1000 - 5 * mended.slowdown(), 10, 1e-3, 1);
    }

    assertThat(stuck.fallen()).isTrue();
    assertThat(mended.fallen()).isFalse();
    assertThat(mended.cuts()).isEqualTo(2);
  }

  /** The noise is ten times the tolerance. A rate of 1% in 2,000 has a standard error of 4.5. */
  @Test
  void noiseIsRarelyTakenForAFall() {
    RandomStream random = RandomStream.of(1);

    long fallen =
        IntStream.range(0, 2000)
            .filter(run -> after(1000, i -> -1000 + 10 * random.nextGaussian()).fallen())
            .count();

    assertThat(fallen).isLessThan(20 + 3 * 5);
  }
}
