package sparksvi.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import sparksvi.Planted;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.TracePoint;

class ProgressBarTest {
  private static List<TracePoint> trace;

  @BeforeAll
  static void fit() {
    trace =
        new SparseGammaDEF()
            .setK(2)
            .setMaxIter(20)
            .fit(Planted.frame(Planted.counts(20, 2, 1)))
            .summary()
            .trace();
  }

  private static String shown(boolean isTerminal) {
    StringWriter err = new StringWriter();
    try (ProgressBar bar = new ProgressBar(new PrintWriter(err), isTerminal, 20, 0)) {
      trace.forEach(bar::onProgress);
    }
    return err.toString();
  }

  @Test
  void aTerminalGetsOneLineThatIsRedrawnAndThenErased() {
    assertThat(shown(true))
        .startsWith("\r[...")
        .contains("ELBO -")
        .endsWith("\r\033[K")
        .doesNotContain("\n");
  }

  @Test
  void aLogGetsPlainLines() {
    assertThat(shown(false).lines())
        .isNotEmpty()
        .allMatch(line -> line.matches("(starting|step \\d+)  ELBO -[\\d.]+  [\\w ,]+"));
  }
}
