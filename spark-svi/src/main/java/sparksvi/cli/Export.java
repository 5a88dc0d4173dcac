package sparksvi.cli;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.commons.io.IOUtils;
import org.apache.hadoop.fs.Path;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.spark.RowState;
import sparksvi.internal.stage.ModelView;

/** {@code --export}: each parameter of each latent as a comma-separated matrix with no header. */
record Export(Outputs outputs, Path folder) {
  static final String HELP =
      "Also write the posterior there, as CSV matrices with no header: w0.shape.csv, z0.mean.csv and so on.";

  static Export claim(Outputs outputs, String location) throws IOException {
    return new Export(outputs, outputs.claimFolder("--export", location, "\\w+\\.\\w+\\.csv"));
  }

  /** Writes the weights, and the latents of these rows in their order. */
  void write(ModelView posterior, Iterator<RowState> rows) throws IOException {
    outputs.write(
        folder,
        draft -> {
          writeGlobals(draft, posterior.globalLatents(), posterior.globals());
          writeLocals(draft, posterior.localLatents(), rows);
        });
  }

  /** A line is a factor, so the stored groups become columns. */
  private void writeGlobals(Path draft, List<LatentMatrix> latents, LatentState[] states)
      throws IOException {
    for (int global = 0; global < states.length; global++) {
      LatentMatrix latent = latents.get(global);
      for (int parameter = 0; parameter < states[global].parameters.length; parameter++) {
        try (Writer out = outputs.open(file(draft, latent, parameter))) {
          for (int k = 0; k < latent.width(); k++) {
            writeLine(
                out, states[global].parameters[parameter], k, latent.width(), latent.groups());
          }
        }
      }
    }
  }

  private void writeLocals(Path draft, List<LatentMatrix> latents, Iterator<RowState> rows)
      throws IOException {
    List<Writer> files = new ArrayList<>();
    try {
      for (LatentMatrix latent : latents) {
        for (int parameter = 0; parameter < latent.support().parameterCount(); parameter++) {
          files.add(outputs.open(file(draft, latent, parameter)));
        }
      }
      while (rows.hasNext()) {
        float[][][] arrays = rows.next().arrays;
        Iterator<Writer> file = files.iterator();
        for (int local = 0; local < arrays.length; local++) {
          LatentMatrix latent = latents.get(local);
          for (int parameter = 0; parameter < latent.support().parameterCount(); parameter++) {
            writeLine(file.next(), arrays[local][parameter], 0, 1, latent.width());
          }
        }
      }
    } finally {
      IOUtils.close(files.toArray(Writer[]::new));
    }
  }

  private static void writeLine(Writer out, float[] values, int first, int stride, int count)
      throws IOException {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < count; i++) {
      line.append(values[first + i * stride]).append(i < count - 1 ? ',' : '\n');
    }
    out.append(line);
  }

  private static Path file(Path draft, LatentMatrix latent, int parameter) {
    return new Path(
        draft, latent.name() + "." + latent.support().parameterNames().get(parameter) + ".csv");
  }
}
