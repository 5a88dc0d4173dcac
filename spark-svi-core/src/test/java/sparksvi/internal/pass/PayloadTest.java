package sparksvi.internal.pass;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import sparksvi.internal.family.LatentState;

class PayloadTest {
  private record Inner(float[] values) implements Payload {}

  private record Outer(float[][] table, Inner inner, LatentState state) implements Payload {}

  @Test
  void arraysAreListedAndReplacedInOneOrderAndTheOptimizersMemoryStaysBehind() {
    Outer payload =
        new Outer(
            new float[][] {{1}, {2, 3}},
            new Inner(new float[] {4}),
            new LatentState(new float[][] {{5}}, new float[] {6}));

    Outer lengths = Payload.map(payload, array -> new float[] {array[0], array.length});

    assertThat(Payload.arrays(payload)).containsExactly(new float[][] {{1}, {2, 3}, {4}, {5}});
    assertThat(lengths.table()).isDeepEqualTo(new float[][] {{1, 1}, {2, 2}});
    assertThat(lengths.inner().values()).containsExactly(4, 1);
    assertThat(lengths.state().arrays()).isDeepEqualTo(new float[][] {{5, 1}});
  }
}
