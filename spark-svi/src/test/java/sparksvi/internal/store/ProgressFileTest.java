package sparksvi.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.internal.engine.FitProgress;

class ProgressFileTest {
  /** A field that is dropped or renamed on the way in or out changes the second file. */
  @ParameterizedTest
  @ValueSource(strings = {"v1/def", "v1/beta-gamma", "v1/vae", "v2/def", "v2/beta-gamma", "v2/vae"})
  void whatAReleaseSavedIsWrittenBackUnchanged(String model, @TempDir Path folder)
      throws IOException {
    Path released = Path.of("src/test/resources/models", model);
    Configuration conf = new Configuration();

    FitProgress progress = ProgressFile.read(hadoop(released), conf);
    ProgressFile.write(hadoop(folder), conf, progress);

    JsonNode saved = progressIn(released);
    ObjectNode written = (ObjectNode) progressIn(folder);
    if (model.startsWith("v1")) {
      for (String added : List.of("priors", "structure", "centres", "emptyColumns")) {
        assertThat(written.remove(added)).isEmpty();
      }
    }
    assertThat(written.remove("discards").get("total").asLong()).isZero();
    assertThat(((ObjectNode) written.get("plateau")).remove("fallen").asBoolean()).isFalse();
    assertThat(((ObjectNode) written.get("plateau")).remove("best").asDouble()).isNaN();
    assertThat(written.remove("streamed").asBoolean()).isFalse();
    assertThat(written.remove("stateStep")).isEqualTo(saved.get("steps"));
    assertThat(written.remove("inputChanged").asBoolean()).isFalse();
    assertThat(written).isEqualTo(saved);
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
