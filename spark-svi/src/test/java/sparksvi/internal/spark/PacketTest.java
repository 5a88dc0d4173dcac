package sparksvi.internal.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.internal.pass.NoPayload;
import sparksvi.internal.pass.Payload;
import sparksvi.internal.pass.Sums;
import sparksvi.math.RandomStream;

class PacketTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 64})
  void piecesJoinToTheWholeAndAreNoLarger(int ranges) {
    RandomStream random = RandomStream.of(ranges);
    List<float[]> arrays =
        new ArrayList<>(List.of(new float[0], new float[] {1, 2, 3}, new float[500]));
    for (int array = 0; array < 20; array++) {
      float[] values = new float[random.nextInt(3000)];
      for (int at = random.nextInt(100); at < values.length; at += random.nextInt(200)) {
        for (int end = Math.min(values.length, at + random.nextInt(100)); at < end; at++) {
          values[at] = at + 1;
        }
      }
      arrays.add(values);
    }
    Packet whole = new Packet(new Sums<>(arrays.toArray(float[][]::new), 5, -1.5, 2, false));

    List<Packet> pieces =
        IntStream.range(0, ranges).mapToObj(range -> whole.piece(range, ranges)).toList();
    Sums<Object> joined = Packet.join(pieces);

    assertThat(Payload.arrays(joined.payload())).containsExactlyElementsOf(arrays);
    assertThat(joined.withPayload(NoPayload.NOTHING))
        .isEqualTo(new Sums<>(NoPayload.NOTHING, 5, -1.5, 2, false));
    // A cut through a run adds two bounds.
    assertThat(pieces.stream().mapToLong(Packet::payloadBytes).sum())
        .isLessThanOrEqualTo(whole.payloadBytes() + 2L * Integer.BYTES * ranges * arrays.size());
  }
}
