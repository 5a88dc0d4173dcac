package sparksvi.internal.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import sparksvi.Blocks;

class RowsTest {
  static Stream<Arguments> rows() {
    return Stream.of(
        Arguments.of(new int[] {}, new float[] {}, 0),
        Arguments.of(new int[] {0, 255, 510}, new float[] {1, 1, 1}, 1),
        Arguments.of(new int[] {256, 65_791}, new float[] {1, 255}, 3),
        Arguments.of(new int[] {3, 65_539}, new float[] {2, 128}, 5),
        Arguments.of(new int[] {0, Integer.MAX_VALUE - 1}, new float[] {1, 256}, 8),
        Arguments.of(new int[] {1, 2}, new float[] {1, Float.NaN}, 5),
        Arguments.of(new int[] {1, 2}, new float[] {-1, 3}, 5),
        Arguments.of(new int[] {1, 2}, new float[] {0.5f, 1e12f}, 5));
  }

  @ParameterizedTest
  @MethodSource("rows")
  void bytesKeepARowExactlyInTheLeastRoom(int[] columns, float[] values, int bytesPerEntry) {
    byte[] bytes = RowBytes.encode(new SparseRow(columns, values));
    ByteBuffer twice = ByteBuffer.allocate(2 * bytes.length).put(bytes).put(bytes).rewind();

    assertThat(bytes).hasSize(6 + bytesPerEntry * columns.length);
    assertThat(RowBytes.length(twice.array(), bytes.length)).isEqualTo(bytes.length);
    for (int copy = 0; copy < 2; copy++) {
      SparseRow decoded = RowBytes.decode(twice);
      assertThat(decoded.columns).isEqualTo(columns);
      assertThat(decoded.values).isEqualTo(values);
    }
  }

  @Test
  void aSelectionRenumbersItsColumnsAndDropsTheOthers() {
    RowBlock whole = Blocks.of(new float[][] {{1, 2, 0, 4, 5}, {6, 0, 0, Float.NaN, 8}});

    RowBlock selected = whole.select(new int[] {1, 2, 3});

    double[] row = new double[3];
    selected.copyRow(0, row);
    assertThat(row).containsExactly(2, 0, 4);
    selected.copyRow(1, row);
    assertThat(row).containsExactly(0, 0, Double.NaN);
    assertThat(selected.total()).isEqualTo(6);
  }
}
