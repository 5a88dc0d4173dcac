package sparksvi.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CsvTableTest {
  @ParameterizedTest
  @ValueSource(strings = {"=1+1", "+1", "-1", "@SUM(A1)", " =1", "\tx", "\uff1d1"})
  void aFormulaGetsAnApostrophe(String text) {
    assertThat(CsvTable.text(text)).isEqualTo("\"'" + text + "\"");
  }

  @Test
  void otherTextIsQuotedOnlyIfItMustBe() {
    assertThat(CsvTable.text("AAAC-1 猫")).isEqualTo("AAAC-1 猫");
    assertThat(CsvTable.text("a;=b")).isEqualTo("\"a;=b\"");
    assertThat(CsvTable.text("say \"hi\"\n")).isEqualTo("\"say \"\"hi\"\"\n\"");
  }
}
