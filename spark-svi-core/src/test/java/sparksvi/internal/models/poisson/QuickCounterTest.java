package sparksvi.internal.models.poisson;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import sparksvi.Blocks;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Sums;

class QuickCounterTest {
  /** Two factors own a column each, and share the third evenly. The last column is the first's. */
  private static final float[] WEIGHTS = Arrays.copyOf(new float[] {2, 0, 0, 3, 1, 1, 1, 0}, 32);

  private static final Factorization MODEL = new Factorization(4, 0.05, 0.05, false);

  @Test
  void aSharedColumnFollowsTheRowsOtherTokensAndBothSidesAgree() {
    RowBlock rows =
        Blocks.of(new float[][] {{9000, 0, 4000, 0}, {3000, 9000, 4000, 0}, {0, 0, 0, 0}});
    double[] meanCounts = {1000, 1000};
    Pass.BlockVisitor<float[]> pass =
        new CountingRounds.CountingVisitor(MODEL, SweptWeights.fixed(MODEL, WEIGHTS, meanCounts));

    float[] counts = MODEL.counter(WEIGHTS, meanCounts, true).apply(rows);
    pass.visit(new Block(rows, 0));
    Sums<float[]> sums = pass.close();

    // At the fixed point, the shared column is divided as the row's own columns are.
    assertThat(Arrays.copyOf(counts, 6))
        .containsExactly(new float[] {13_000, 0, 4000, 12_000, 0, 0}, within(100f));
    assertThat(sums.payload()[0]).isCloseTo(12_000, within(0.1f));
    assertThat(sums.payload()[5]).isCloseTo(counts[1] + counts[3] - 9000, within(0.1f));
    double first = 9000 * Math.log(0.5) + 4000 * Math.log(0.25);
    double second =
        3000 * Math.log(0.25 * 0.5) + 9000 * Math.log(0.75 * 0.75) + 4000 * Math.log(0.25);
    double constant = DoubleStream.of(9000, 4000, 3000, 9000, 4000).map(x -> x * Math.log(x)).sum();
    assertThat(sums.elbo() + constant).isCloseTo(first + second, withinPercentage(0.5));
  }

  @Test
  void aMissingEntryCountsAsItsRate() {
    RowBlock rows = Blocks.of(new float[][] {{2000, 0, 1000, Float.NaN}});

    float[] counts = MODEL.counter(WEIGHTS, new double[] {1000, 1000}, true).apply(rows);

    assertThat(counts[0]).isCloseTo(4000, withinPercentage(5));
  }
}
