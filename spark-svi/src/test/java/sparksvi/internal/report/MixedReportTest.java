package sparksvi.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksvi.faults.Cli;

/** A mixed model's page, in a browser. */
@Tag("slow")
class MixedReportTest {
  private static final String HOSTILE = "</script><img src=x onerror=alert(1)>";
  private static final int GROUPS = 300;

  @TempDir Path folder;

  /** The first group lies far above the others. */
  private Path planted(String name, double curve) throws IOException {
    Random effects = new Random(1);
    Random noise = new Random(name.hashCode());
    List<String> lines = new ArrayList<>(List.of("g,<b>,y"));
    for (int group = 0; group < GROUPS; group++) {
      double effect = group == 0 ? 2.5 : 0.5 * effects.nextGaussian();
      for (int row = 0; row < 10; row++) {
        double x = noise.nextGaussian();
        double y = effect + 2 * x + curve * (x * x - 1) + noise.nextGaussian();
        lines.add((group == 0 ? HOSTILE : group) + "," + x + "," + y);
      }
    }
    return Files.write(folder.resolve(name), lines);
  }

  @Test
  void itShowsTheFitAndTellsRowsThatSuitItFromRowsThatDoNot() throws IOException {
    Path model = folder.resolve("model");
    Path page = folder.resolve("page.html");
    Cli.ok(
        "fit --model mixed --formula y~`<b>`+(1|g) --input ? --output ?",
        planted("a.csv", 0),
        model);
    String report = "report --load ? --output ? --overwrite --title ?";
    try (Browser browser = Browser.start()) {
      Cli.ok(report, model, page, Reports.TITLE);
      browser.open(page);
      assertThat(browser.texts("h1")).containsExactly(Reports.TITLE);
      assertThat(browser.texts("h2"))
          .containsExactly("Coefficients", "Variation", "Groups", "Fit and priors");
      assertThat(browser.texts("#coefficients tbody th")).containsExactly("(Intercept)", "`<b>`");
      assertThat(Double.parseDouble(browser.texts("#coefficients tbody tr:last-child td").get(0)))
          .isBetween(1.9, 2.1);
      assertThat(browser.texts("#groups circle")).hasSize(200);
      assertThat(browser.texts("#groups tbody th")).hasSize(20).startsWith(HOSTILE);
      assertThat(browser.texts("img, b")).isEmpty();

      Cli.ok(report + " --input ?", model, page, "t", planted("like.csv", 0));
      browser.open(page);
      assertThat(browser.texts("#check circle")).hasSize(40);
      assertThat(browser.texts("#check .outside")).hasSizeLessThan(10);

      Cli.ok(report + " --input ?", model, page, "t", planted("curved.csv", 0.5));
      browser.open(page);
      assertThat(browser.texts("#check .outside")).hasSizeGreaterThan(20);
      assertThat(browser.complaints()).isEmpty();
    }
  }
}
