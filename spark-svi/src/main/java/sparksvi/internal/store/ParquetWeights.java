package sparksvi.internal.store;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.parquet.hadoop.example.GroupReadSupport;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.LatentMatrix;

/**
 * The global latents of formats 1 and 2: one Parquet file, with a record for each group of each
 * array.
 */
final class ParquetWeights {
  private ParquetWeights() {}

  /** Reads exactly these latents, or throws an IOException that says what is amiss. */
  static LatentState[] read(Path file, Configuration conf, List<LatentMatrix> latents)
      throws IOException {
    try (ParquetReader<Group> reader =
        ParquetReader.builder(new GroupReadSupport(), file)
            .withConf(conf)
            .usePageChecksumVerification(true)
            .build()) {
      LatentState[] states = new LatentState[latents.size()];
      Group next = reader.read();
      for (int global = 0; global < states.length; global++) {
        LatentMatrix latent = latents.get(global);
        List<float[]> arrays = new ArrayList<>();
        while (arrays.size() < latent.support().parameterCount()
            || (next != null && next.getString("latent", 0).equals(latent.name()))) {
          float[] values = Tiles.allocate(latent.size());
          for (int group = 0; group < latent.groups(); group++) {
            if (next == null || !matches(next, latent, arrays.size(), group)) {
              throw new IOException(
                  "group %d of %s's %s is missing or has the wrong size"
                      .formatted(group, latent.name(), latent.support().arrayName(arrays.size())));
            }
            for (int k = 0; k < latent.width(); k++) {
              values[group * latent.width() + k] = next.getFloat(3, k);
            }
            next = reader.read();
          }
          arrays.add(values);
        }
        states[global] =
            LatentState.split(arrays.toArray(float[][]::new), latent.support().parameterCount());
      }
      if (next != null) {
        throw new IOException(
            "it has weights, " + next.getString("latent", 0) + ", that the model lacks");
      }
      return states;
    }
  }

  private static boolean matches(Group record, LatentMatrix latent, int array, int group) {
    return record.getString("latent", 0).equals(latent.name())
        && record.getString("array", 0).equals(latent.support().arrayName(array))
        && record.getInteger("group", 0) == group
        && record.getFieldRepetitionCount("values") == latent.width();
  }
}
