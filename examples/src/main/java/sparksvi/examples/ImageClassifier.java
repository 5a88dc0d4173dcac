package sparksvi.examples;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.evaluation.MulticlassClassificationEvaluator;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;
import sparksvi.ml.BetaGammaFactorization;

/** Classifies pictures of clothes by 30 factors, which are learned without the labels. */
public final class ImageClassifier {
  private ImageClassifier() {}

  public static void main(String[] args) throws IOException {
    SparkSession spark = SparkSession.builder().appName("ImageClassifier").getOrCreate();
    try (InputMatrix pictures = new MatrixReader(spark).limit(5000).read("data/fashion-mnist")) {
      Dataset<Row> images = labelled(pictures.dataFrame(), Path.of("data"));
      System.out.printf("Accuracy on unseen pictures: %.3f%n", accuracy(images, 500));
    }
    spark.stop();
  }

  static double accuracy(Dataset<Row> images, int maxIter) {
    Dataset<Row>[] parts = images.randomSplit(new double[] {0.8, 0.2}, 1);
    PipelineStage[] stages = {
      new BetaGammaFactorization().setK(30).setMaxIter(maxIter).setLatentCol("factors"),
      new LogisticRegression().setFeaturesCol("factors").setRegParam(0.001).setMaxIter(30)
    };
    PipelineModel fitted = new Pipeline().setStages(stages).fit(parts[0]);
    return new MulticlassClassificationEvaluator()
        .setMetricName("accuracy")
        .evaluate(fitted.transform(parts[1]));
  }

  /** The reader keeps the pictures in order, so the n-th has the n-th label. */
  static Dataset<Row> labelled(Dataset<Row> images, Path data) throws IOException {
    List<String> labels = Files.readAllLines(data.resolve("fashion-mnist-labels.txt"));

    JavaRDD<Row> rows =
        images
            .javaRDD()
            .zipWithIndex()
            .map(
                pair ->
                    RowFactory.create(
                        pair._1().get(0), Double.valueOf(labels.get(pair._2().intValue()))));
    return images.sparkSession().createDataFrame(rows, images.schema().add("label", "double"));
  }
}
