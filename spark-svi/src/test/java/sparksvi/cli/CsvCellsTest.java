package sparksvi.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CsvCellsTest {
  @ParameterizedTest
  @ValueSource(strings = {"=1+1", "+1", "-1", "@SUM(A1)", " =1", "\tx", "\uff1d1"})
  void aFormulaGetsAnApostrophe(String text) {
    assertThat(CsvCells.text(text)).isEqualTo("\"'" + text + "\"");
  }

  @Test
  void otherTextIsQuotedOnlyIfItMustBe() {
    assertThat(CsvCells.text("AAAC-1 猫")).isEqualTo("AAAC-1 猫");
    assertThat(CsvCells.text("a;=b")).isEqualTo("\"a;=b\"");
    assertThat(CsvCells.text("say \"hi\"\n")).isEqualTo("\"say \"\"hi\"\"\n\"");
  }
}
