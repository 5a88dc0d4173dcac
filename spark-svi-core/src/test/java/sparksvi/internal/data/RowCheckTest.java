package sparksvi.internal.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import sparksvi.Blocks;
import sparksvi.internal.Notes;
import sparksvi.internal.models.vae.VaeSettings;
import sparksvi.internal.settings.Settings;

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
    Settings settings = VaeSettings.TABLE.with("maxValue", maxValue);
    Domain domain = Double.isFinite(maxValue) ? Domain.INTENSITIES : Domain.COUNTS;
    List<String> notes = new ArrayList<>();
    Notes.Diversion diversion = Notes.divertTo((gravity, text) -> notes.add(text));
    try (diversion) {
      RowCheck.of(domain, settings, null).checkScale(List.of(Blocks.row(row)));
    }
    return notes.isEmpty() ? null : notes.get(0);
  }
}
