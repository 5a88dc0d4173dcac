package sparksvi.internal.spark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.spark.ml.linalg.Vector;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksvi.LocalSpark;
import sparksvi.cli.Main;

/** Every file that a fit reads or writes, on a real NameNode and DataNode at 127.0.0.1. */
@Tag("full")
class HdfsTest {
  private static final int ROWS = 60;

  @Test
  void inputCheckpointsModelAndExportLiveOnHdfs(@TempDir File folder) throws IOException {
    LocalSpark.session();
    try (MiniDFSCluster hdfs = new MiniDFSCluster.Builder(new Configuration(), folder).build()) {
      assertThat(hdfs.getNameNode().getNameNodeAddress().getAddress().isLoopbackAddress()).isTrue();
      FileSystem files = hdfs.getFileSystem();
      try (OutputStream out = files.create(new Path("/counts.csv"))) {
        for (Vector row : Fits.counts(ROWS, 12, 20)) {
          out.write(line(row).getBytes(UTF_8));
        }
      }
      String root = "hdfs://127.0.0.1:" + hdfs.getNameNodePort();
      String fit =
          "fit --model def --layers 4 --input @/counts.csv --output @/model --export @/export"
              + " --summary @/summary.json --checkpoint-dir @/checkpoints --checkpoint-interval 2";

      svi(root, fit + " --max-iter 3");
      svi(root, fit + " --max-iter 6 --resume --overwrite --keep-training-state");
      svi(
          root,
          "transform --load @/model --input @/counts.csv --output @/latents.csv --inference-steps 2");

      assertThat(names(files, "/"))
          .containsExactly(
              "checkpoints", "counts.csv", "export", "latents.csv", "model", "summary.json");
      assertThat(names(files, "/checkpoints"))
          .containsExactly("step-0000000004", "step-0000000006");
      assertThat(names(files, "/model")).contains("locals");
      assertThat(text(files, "/summary.json")).contains("\"iterations\" : 6");
      assertThat(text(files, "/export/z0.mean.csv")).hasLineCount(ROWS);
      assertThat(text(files, "/latents.csv")).hasLineCount(1 + ROWS);
    }
  }

  private static String line(Vector row) {
    return Arrays.stream(row.toArray())
        .mapToObj(count -> String.valueOf((int) count))
        .collect(Collectors.joining(",", "", "\n"));
  }

  private static void svi(String root, String command) {
    StringWriter printed = new StringWriter();
    PrintWriter out = new PrintWriter(printed);
    int status = Main.run(command.replace("@", root).split(" "), out, out);
    assertThat(status).as(printed.toString()).isZero();
  }

  private static List<String> names(FileSystem files, String folder) throws IOException {
    return Arrays.stream(files.listStatus(new Path(folder)))
        .map(file -> file.getPath().getName())
        .toList();
  }

  private static String text(FileSystem files, String file) throws IOException {
    try (InputStream in = files.open(new Path(file))) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
