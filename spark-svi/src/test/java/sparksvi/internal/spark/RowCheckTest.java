package sparksvi.internal.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.apache.spark.ml.linalg.Vectors;
import org.junit.jupiter.api.Test;
import sparksvi.internal.data.Domain;

class RowCheckTest {
  @Test
  void fractionsAreDoubtedOnAScaleOfBytesAlone() {
    assertThat(doubt(255, 0.5, Double.NaN)).contains("exceeds 0.5", "0 to 255.0", "maxValue to 1");

    assertThat(doubt(255, 0.5, 2)).isNull();
    assertThat(doubt(255, 0, 0)).isNull();
    assertThat(doubt(1, 0.5, 1)).isNull();
    assertThat(doubt(Double.POSITIVE_INFINITY, 1, 1)).isNull();
  }

  private static String doubt(double maxValue, double... row) {
    return new RowCheck(Domain.INTENSITIES, true, false, maxValue)
        .doubt(List.of(RowCheck.convert(Vectors.dense(row))));
  }
}
