package sparksvi.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import sparksvi.Planted;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.TracePoint;
import sparksvi.ml.TrainingSummary;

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
  @Tag("slow")
  void aShortFitIsNotForecastToBeALongOne() {
    SparseGammaDEF estimator = new SparseGammaDEF().setK(4).setRowLatents("inferred");
    TrainingSummary fit = estimator.fit(Planted.frame(Planted.counts(400, 4, 1))).summary();
    ProgressBar bar =
        new ProgressBar(new PrintWriter(new StringWriter()), false, 2000, estimator.getTol());

    fit.trace().stream().filter(point -> point.iteration() <= 15).forEach(bar::onProgress);

    assertThat(15 + bar.stepsLeft())
        .isBetween(fit.totalIterations() / 2.0, 3.0 * fit.totalIterations());
  }

  @Test
  void aLogGetsPlainLines() {
    assertThat(shown(false).lines())
        .isNotEmpty()
        .allMatch(line -> line.matches("(starting|step \\d+)  ELBO -[\\d.]+  [\\w ,]+"));
  }
}
