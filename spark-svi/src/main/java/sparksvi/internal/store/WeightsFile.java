package sparksvi.internal.store;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.example.GroupReadSupport;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.store.format.SavedFiles;

/**
 * The global latents as one Parquet file, with a record for each group of each array.
 *
 * <p>The driver streams it through Parquet's own library. No Spark job is run, so no limit on the
 * size of a task, a message or a Kryo buffer applies.
 */
final class WeightsFile {
  private static final MessageType SCHEMA =
      MessageTypeParser.parseMessageType(SavedFiles.WEIGHTS_SCHEMA);

  private WeightsFile() {}

  static void write(Path file, Configuration conf, List<LatentMatrix> latents, LatentState[] states)
      throws IOException {
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(file)
            .withConf(conf)
            .withType(SCHEMA)
            .withDictionaryEncoding("values", false)
            .withPageWriteChecksumEnabled(true)
            .build()) {
      for (int global = 0; global < states.length; global++) {
        LatentMatrix latent = latents.get(global);
        List<float[]> arrays = new ArrayList<>(List.of(states[global].parameters));
        arrays.addAll(List.of(states[global].memory));
        for (int array = 0; array < arrays.size(); array++) {
          for (int group = 0; group < latent.groups(); group++) {
            writer.write(record(latent, array, group, arrays.get(array)));
          }
        }
      }
    }
  }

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
                      .formatted(group, latent.name(), arrayName(latent, arrays.size())));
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

  private static Group record(LatentMatrix latent, int array, int group, float[] values) {
    Group record = new SimpleGroup(SCHEMA);
    record
        .append("latent", latent.name())
        .append("array", arrayName(latent, array))
        .append("group", group);
    for (int k = 0; k < latent.width(); k++) {
      record.add(3, values[group * latent.width() + k]);
    }
    return record;
  }

  private static boolean matches(Group record, LatentMatrix latent, int array, int group) {
    return record.getString("latent", 0).equals(latent.name())
        && record.getString("array", 0).equals(arrayName(latent, array))
        && record.getInteger("group", 0) == group
        && record.getFieldRepetitionCount("values") == latent.width();
  }

  private static String arrayName(LatentMatrix latent, int array) {
    List<String> names = latent.support().parameterNames();
    return array < names.size() ? names.get(array) : "optimizer" + (array - names.size());
  }
}
