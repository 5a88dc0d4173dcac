package sparksvi.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.internal.engine.FitProgress;

class ProgressFileTest {
  /** A field that is dropped or renamed on the way in or out changes the second file. */
  @ParameterizedTest
  @ValueSource(strings = {"def", "beta-gamma", "vae"})
  void whatAReleaseSavedIsWrittenBackUnchanged(String model, @TempDir Path folder)
      throws IOException {
    Path released = Path.of("src/test/resources/models/v1", model);
    Configuration conf = new Configuration();

    FitProgress progress = ProgressFile.read(hadoop(released), conf);
    ProgressFile.write(hadoop(folder), conf, progress);

    JsonNode saved = progressIn(released);
    assertThat(progressIn(folder)).isEqualTo(saved);
    assertThat(progress.data().entries()).isEqualTo(saved.at("/data/entries").asLong());
    assertThat(progress.seconds()).isEqualTo(saved.get("seconds").asDouble());
    assertThat(progress.plateau().window()).hasSize(saved.at("/plateau/window").size());
  }

  private static JsonNode progressIn(Path folder) throws IOException {
    return Storage.JSON.readTree(folder.resolve("fit.json").toFile()).required("progress");
  }

  private static org.apache.hadoop.fs.Path hadoop(Path path) {
    return new org.apache.hadoop.fs.Path(path.toUri());
  }
}
