package sparksvi.benchmarks.papers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Document;

class TableAndPlotTest {
  @Test
  void aTableAlignsItsColumnsAndRefusesARaggedRow() {
    Table table = new Table("name", "x").add("pi", Math.PI);
    assertThat(table).hasToString("| name | x     |\n| ---- | ----- |\n| pi   | 3.142 |\n");
    assertThatThrownBy(() -> table.add("alone")).hasMessageContaining("[alone]");
  }

  @Test
  void aMeanComesWithItsStandardErrorIfItHasOne() {
    assertThat(Table.withError(new double[] {1, 2, 6})).isEqualTo("3.0 +- 1.5");
    assertThat(Table.withError(new double[] {0.51, 0.59})).isEqualTo("0.55 +- 0.04");
    assertThat(Table.withError(new double[] {-4})).isEqualTo("-4.000");
  }

  @Test
  void ticksAreRound() {
    assertThat(labels(false, -9.9e5, -9.2e5)).startsWith("-9.8e5", "-9.6e5");
    assertThat(labels(true, 1e-4, 10)).containsExactly("1e-4", "0.001", "0.01", "0.1", "1", "10");
    assertThat(labels(true, 1, 20)).containsExactly("1", "2", "5", "10", "20");
    assertThat(labels(false, 3, 3)).contains("3");
  }

  @Test
  void aPlotIsWellFormedAndCountsWhatItCannotShow(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("new/plot.svg");
    new LinePlot("a < b & c", "x", "y")
        .logY()
        .add("first", 1, 10)
        .add("first", 2, 0)
        .add("first", 3, 1000)
        .add("second", 1, Double.NaN)
        .write(file);
    Document svg = DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(file.toFile());
    assertThat(svg.getElementsByTagName("circle").getLength()).isEqualTo(2);
    assertThat(svg.getDocumentElement().getTextContent())
        .contains("a < b & c", "first (1 not shown)", "second (1 not shown)");
  }

  private static String[] labels(boolean logarithmic, double... values) {
    double[] ticks = Axis.spanning(DoubleStream.of(values), logarithmic).ticks();
    return Arrays.stream(ticks).mapToObj(Axis::label).toArray(String[]::new);
  }
}
