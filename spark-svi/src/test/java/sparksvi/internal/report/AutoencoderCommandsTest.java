package sparksvi.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksvi.LocalSpark;

/** An autoencoder on the command line, from the fit to the report. */
@Tag("slow")
class AutoencoderCommandsTest {
  private static Reports commands;

  @BeforeAll
  static void fit(@TempDir Path folder) throws IOException {
    LocalSpark.session();
    commands = new Reports(folder);
    String rows = "255,255,0,0\n0,0,255,255\n".repeat(15);
    Files.writeString(folder.resolve("grey.csv"), rows);
    Files.writeString(folder.resolve("binary.csv"), rows.replace("255", "1"));
    commands.succeed(
        "fit --model vae --input @grey.csv --output @vae --layers 8 --k 2 --max-iter 5");
  }

  @Test
  void evaluatePrintsTheLogLikelihoodAboveTheElbo() throws IOException {
    JsonNode scores =
        new ObjectMapper()
            .readTree(commands.succeed("evaluate --load @vae --input @grey.csv").out());
    assertThat(scores.get("rows").asInt()).isEqualTo(30);
    assertThat(scores.get("logLikelihoodPerRow").asDouble())
        .isNegative()
        .isGreaterThan(scores.get("elboPerRow").asDouble());
  }

  @Test
  void theSameRowsGetTheSameLatentsOnAnyScale() throws IOException {
    assertThat(latents("@grey.csv"))
        .startsWith("latent_0,latent_1\n")
        .hasLineCount(31)
        .isEqualTo(latents("@grey.csv --binarize 9"))
        .isEqualTo(latents("@binary.csv --max-value 1"))
        .isNotEqualTo(latents("@binary.csv --max-value 255"));
    assertThat(
            commands.run("transform --load @vae --input @binary.csv --output", "@dark.csv").err())
        .contains("svi: No entry", "maxValue to 1");
  }

  @Test
  void theReportHasReconstructionsSamplesAndOnlyTheSettingsThatApply() throws IOException {
    commands.succeed("report --load @vae --input @grey.csv --output @vae.html --image-size 2x2");
    JsonNode data = commands.data("vae");
    assertThat(data.at("/galleries/reconstructions")).hasSize(24);
    assertThat(data.at("/galleries/draws")).hasSize(24);
    assertThat(data.at("/fit/scheduled").asBoolean()).isTrue();
    assertThat(data.get("settings").findValuesAsText("name"))
        .contains("sampler")
        .doesNotContain("estimator");
  }

  @ParameterizedTest
  @CsvSource({
    "fit --model vae --input @grey.csv --output @new --recipe, paper",
    "evaluate --load @vae --input @grey.csv --held-out-fraction, 0.5",
    "evaluate --load @vae --input @grey.csv --inference-steps, 5",
    "transform --load @vae --input @grey.csv --output @new --upper-latents, --elbo"
  })
  void flagsOfOtherModelsAreRefused(String line, String last) {
    Reports.Result result = commands.run(line, last);
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains(line.substring(line.lastIndexOf("--")) + " does not apply");
  }

  private static String latents(String input) throws IOException {
    commands.succeed("transform --load @vae --output @codes.csv --overwrite --input " + input);
    return Files.readString(commands.folder().resolve("codes.csv"));
  }
}
