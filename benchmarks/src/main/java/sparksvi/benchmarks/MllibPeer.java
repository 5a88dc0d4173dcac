package sparksvi.benchmarks;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.clustering.LDA;
import org.apache.spark.ml.clustering.LDAModel;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;

/**
 * Times MLlib's LDA with 100 topics, and exports its topics and proportions for the scorer.
 *
 * <p>Arguments: em or online, the iterations, the counts and the export folder. It prints one JSON
 * object.
 */
public final class MllibPeer {
  private static final int TOPICS = 100;

  private MllibPeer() {}

  public static void main(String[] args) throws IOException {
    SparkSession spark = SparkSession.builder().appName("MLlib LDA").getOrCreate();
    try (InputMatrix counts = new MatrixReader(spark).read(args[2])) {
      // LDA is given its rows spread over the cores and cached, off the clock.
      Dataset<Row> rows = TransformRate.spread(counts.dataFrame());
      LDA lda =
          new LDA()
              .setK(TOPICS)
              .setOptimizer(args[0])
              .setMaxIter(Integer.parseInt(args[1]))
              .setSubsamplingRate(0.5)
              .setSeed(0);
      long started = System.nanoTime();
      LDAModel model = lda.fit(rows);
      ObjectNode json =
          JsonNodeFactory.instance.objectNode().put("fitSeconds", secondsSince(started));
      export(model, counts.dataFrame(), Path.of(args[3]));
      System.out.println(json);
    }
    spark.stop();
  }

  /** Writes the means as {@code svi fit --export} does. */
  private static void export(LDAModel model, Dataset<Row> rows, Path folder) throws IOException {
    Matrix topics = model.topicsMatrix();
    List<double[]> words = new ArrayList<>();
    for (int topic = 0; topic < TOPICS; topic++) {
      int k = topic;
      double[] weights =
          IntStream.range(0, topics.numRows()).mapToDouble(word -> topics.apply(word, k)).toArray();
      double total = Arrays.stream(weights).sum();
      words.add(Arrays.stream(weights).map(weight -> weight / total).toArray());
    }
    List<double[]> proportions =
        model.transform(rows).select("topicDistribution").collectAsList().stream()
            .map(row -> row.<Vector>getAs(0).toArray())
            .toList();
    Files.createDirectories(folder);
    write(folder, "w0", words);
    write(folder, "z0", proportions);
  }

  private static void write(Path folder, String latent, List<double[]> means) throws IOException {
    Files.write(
        folder.resolve(latent + ".mean.csv"),
        means.stream().map(row -> Arrays.toString(row).replaceAll("[\\[\\] ]", "")).toList());
  }

  private static double secondsSince(long started) {
    return (System.nanoTime() - started) / 1e9;
  }
}
