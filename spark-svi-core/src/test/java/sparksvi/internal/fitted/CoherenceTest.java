package sparksvi.internal.fitted;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import sparksvi.Blocks;
import sparksvi.internal.data.SparseRow;

class CoherenceTest {
  private static final List<SparseRow> ROWS =
      List.of(
          Blocks.row(2, 1, 0, 1, 1),
          Blocks.row(1, 5, 0, 0, 1),
          Blocks.row(0, 0, 1, 1, 1),
          Blocks.row(0, Double.NaN, 3, 0, 0));

  private static double score(double[] shares, int[]... topics) {
    Coherence coherence = new Coherence(topics, shares);
    return coherence.score(coherence.count(ROWS), ROWS.size());
  }

  private static double score(int... columns) {
    return score(new double[] {1}, columns);
  }

  @Test
  void pairsScoreFromNeverThroughChanceToAlways() {
    assertThat(score(0, 2)).isEqualTo(-1);
    assertThat(score(0, 3)).isZero();
    assertThat(score(0, 1)).isEqualTo(1);
    assertThat(score(0, 4)).isCloseTo(Math.log(0.5 / (0.5 * 0.75)) / -Math.log(0.5), within(1e-12));
  }

  @Test
  void pairsCountAlikeAndTopicsByTheirShares() {
    assertThat(score(new double[] {0.9, 0.1}, new int[] {0, 1, 3}, new int[] {1, 2}))
        .isCloseTo(0.9 / 3 - 0.1, within(1e-12));
  }
}
