package sparksvi.internal.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.LocalSpark;
import sparksvi.Planted;
import sparksvi.internal.Json;
import sparksvi.internal.fit.FitProgress;
import sparksvi.internal.fit.TrainingSetup;
import sparksvi.internal.fitted.Fitted;
import sparksvi.internal.format.Folder;
import sparksvi.internal.format.SavedFiles;
import sparksvi.ml.LocalModel;
import sparksvi.ml.SviModel;

class MigrationTest {
  /** A field that is dropped or renamed on the way in or out changes the second file. */
  @ParameterizedTest
  @ValueSource(strings = {"v1/def", "v1/beta-gamma", "v1/vae", "v2/def", "v2/beta-gamma", "v2/vae"})
  void whatAReleaseSavedIsWrittenBackUnchanged(String model, @TempDir Path folder)
      throws IOException {
    Path released = Path.of("src/test/resources/models", model);
    Fitted fitted = HadoopFolder.loadModel(released.toString(), new Configuration());
    FitProgress progress = fitted.progress();
    SavedFiles.write(new Folder.LocalFolder(folder), fitted);

    JsonNode saved = progressIn(released);
    ObjectNode written = (ObjectNode) progressIn(folder);
    if (model.startsWith("v1")) {
      for (String added : List.of("priors", "emptyColumns")) {
        assertThat(written.remove(added)).isEmpty();
      }
      assertThat(written.remove("centres")).hasSize(saved.get("activity").size());
    }
    // A fit goes on exactly only if the text is that which its settings give today.
    assertThat(written.remove("settings").asText())
        .isEqualTo(TrainingSetup.identify(fitted.settings()));
    ((ObjectNode) saved).remove(List.of("settings", "structure"));
    assertThat(written.remove("discards").get("total").asLong()).isZero();
    assertThat(((ObjectNode) written.get("plateau")).remove("fallen").asBoolean()).isFalse();
    assertThat(((ObjectNode) written.get("plateau")).remove("best").asDouble()).isNaN();
    assertThat(written.remove("streamed").asBoolean()).isFalse();
    assertThat(written.remove("stateStep")).isEqualTo(saved.get("steps"));
    assertThat(written.remove("inputChanged").asBoolean()).isFalse();
    assertThat(written.remove("correlated").asBoolean()).isFalse();
    assertThat(written.remove("doubts")).isEmpty();
    assertThat(written).isEqualTo(saved);
    assertThat(progress.data().entries()).isEqualTo(saved.at("/data/entries").asLong());
    assertThat(progress.seconds()).isEqualTo(saved.get("seconds").asDouble());
    assertThat(progress.plateau().window()).hasSize(saved.at("/plateau/window").size());
  }

  private static JsonNode progressIn(Path folder) throws IOException {
    return Json.MAPPER.readTree(folder.resolve("fit.json").toFile()).required("progress");
  }

  @ParameterizedTest
  @ValueSource(strings = {"v1/def", "v1/beta-gamma", "v1/vae", "v2/def", "v2/beta-gamma", "v2/vae"})
  void aReleasesModelIsServedOnceItHasBeenSavedAgain(String name, @TempDir Path folder)
      throws IOException {
    LocalSpark.session();
    Path released = Path.of("src/test/resources/models", name);
    assertThatThrownBy(() -> LocalModel.load(released))
        .hasMessageContaining("SviModel.loadAny(OLD).save(NEW)");

    SviModel<?> model = SviModel.loadAny(released.toString());
    model.save(folder + "/new");

    double[] row = new double[model.numFeatures()];
    Arrays.fill(row, 0, 5, name.equals("v1/vae") ? 255 : 1);
    Vector expected =
        model.transform(Planted.frame(List.of(Vectors.dense(row)))).first().getAs("latent");
    assertThat(LocalModel.load(folder.resolve("new")).infer(row).latent())
        .isEqualTo(expected.toArray());
    assertThat(SviModel.loadAny(folder + "/new").fitted().globals())
        .usingRecursiveComparison()
        .isEqualTo(model.fitted().globals());
  }

  @ParameterizedTest
  @CsvSource({"w0, letters", "词语, presumed-words"})
  void formatTwoGoesOnSplittingSingleCharactersAsItGuessed(
      String first, String tokens, @TempDir Path folder) throws IOException {
    FileUtils.copyDirectory(new File("src/test/resources/models/v2/def"), folder.toFile());
    ObjectNode columns = (ObjectNode) Json.MAPPER.readTree(folder.resolve("columns.json").toFile());
    ((ArrayNode) columns.get("names")).set(0, first);
    ((ArrayNode) columns.get("names")).set(1, "词");
    Json.MAPPER.writeValue(
        folder.resolve("columns.json").toFile(), columns.put("tokens", "").put("language", ""));

    Fitted fitted = HadoopFolder.loadModel(folder.toString(), new Configuration());

    assertThat(fitted.schema().tokenization().tokens()).isEqualTo(tokens);
  }
}
