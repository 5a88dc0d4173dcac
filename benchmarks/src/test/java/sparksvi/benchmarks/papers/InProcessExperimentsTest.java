package sparksvi.benchmarks.papers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksvi.BadInputException;
import sparksvi.inference.LogDensity;
import sparksvi.math.RandomStream;

class InProcessExperimentsTest {
  @TempDir private Path folder;

  @Test
  void theVarianceExperimentsWriteTheirResults() throws IOException {
    String[] arguments = {folder.toString(), "20"};
    GammaBetaVariance.main(arguments);
    assertWritten("gamma-beta-variance", 15, 6);
    DirichletVariance.main(arguments);
    assertWritten("dirichlet-variance", 5, 6);
    TransportVariance.main(arguments);
    assertWritten("transport-variance", 6, 3);
  }

  @Test
  void theRacesWriteTheirResults() throws IOException {
    Path players = Files.writeString(folder.resolve("players"), "At-Bats\tHits\n9\t2\n9\t5\n");
    Baseball.main(new String[] {players.toString(), folder.toString(), "20", "2"});
    assertWritten("baseball", 4, 4);
    Path air = Files.writeString(folder.resolve("air"), "time,value\n0,300\n0.4,302\n1.1,301\n");
    CarbonDioxide.main(new String[] {air.toString(), folder.toString(), "20", "2"});
    assertWritten("co2", 5, 5);
  }

  @Test
  void theModelsGradientsMatchFiniteDifferences() {
    assertGradient(new Baseball(new double[] {9, 12}, new double[] {2, 7}), 4);
    CarbonDioxide air =
        new CarbonDioxide(new double[] {0, 0.4, 1.1}, new double[] {300, 302, 301}, 2);
    assertGradient(air::logPrior, 8);
    assertGradient(air::logLikelihood, 4);
  }

  @Test
  void badDataIsNamed() throws IOException {
    Path file = Files.writeString(folder.resolve("air"), "time,value\n0,300\n1,NA\n");
    assertThatThrownBy(() -> Columns.read(file, "value"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("line 3", "'NA'");
    assertThatThrownBy(() -> Columns.read(file, "Hits")).hasMessageContaining("column 'Hits'");
    assertThatThrownBy(() -> new Baseball(new double[] {3}, new double[] {4}))
        .hasMessageContaining("Player 1");
  }

  private void assertWritten(String name, int rows, int lines) throws IOException {
    List<String> table = Files.readAllLines(folder.resolve(name + ".md"));
    assertThat(table).hasSize(rows + 2).noneMatch(row -> row.matches(".*(NaN|Infinity).*"));
    String plot = Files.readString(folder.resolve(name + ".svg"));
    assertThat(plot.split("<polyline", -1)).hasSize(lines + 1);
    assertThat(plot).doesNotContain("not shown");
  }

  private static void assertGradient(LogDensity density, int size) {
    double[] point = RandomStream.of(1).doubles(size, -1, 1).toArray();
    double[] gradient = new double[size];
    density.evaluate(point, gradient);
    for (int i = 0; i < size; i++) {
      double[] moved = point.clone();
      moved[i] += 1e-5;
      double above = density.evaluate(moved, new double[size]);
      moved[i] -= 2e-5;
      double below = density.evaluate(moved, new double[size]);
      assertThat(gradient[i]).isCloseTo((above - below) / 2e-5, within(1e-6));
    }
  }
}
