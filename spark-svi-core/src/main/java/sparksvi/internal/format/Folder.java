package sparksvi.internal.format;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import sparksvi.BadInputException;
import sparksvi.internal.Json;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.model.LatentMatrix;

/**
 * Where a stage or a checkpoint is saved. A name may have slashes. Its string is what messages call
 * it.
 */
public interface Folder {
  boolean has(String name) throws IOException;

  InputStream open(String name) throws IOException;

  OutputStream create(String name) throws IOException;

  /** Reads the weights of formats 1 and 2, which takes Parquet's library. */
  default LatentState[] parquetWeights(List<LatentMatrix> latents) throws IOException {
    throw new BadInputException(
        this
            + " was saved by release 0.2.0 or earlier, whose weights only the full jar reads. Convert it once, with SviModel.loadAny(OLD).save(NEW).");
  }

  default JsonNode readJson(String name) throws IOException {
    try (InputStream in = open(name)) {
      return Json.MAPPER.readTree(in);
    }
  }

  /** Writes one line of JSON. */
  default void writeJson(String name, Object value) throws IOException {
    try (OutputStream out = create(name)) {
      out.write(Json.MAPPER.writeValueAsBytes(value));
      out.write('\n');
    }
  }

  /** A folder of this machine. */
  record LocalFolder(Path path) implements Folder {
    @Override
    public boolean has(String name) {
      return Files.exists(path.resolve(name));
    }

    @Override
    public InputStream open(String name) throws IOException {
      return new FileInputStream(path.resolve(name).toFile());
    }

    @Override
    public OutputStream create(String name) throws IOException {
      Files.createDirectories(path.resolve(name).getParent());
      return Files.newOutputStream(path.resolve(name));
    }

    @Override
    public String toString() {
      return path.toString();
    }
  }
}
