package sparksvi.examples;

import static org.apache.commons.math3.special.Gamma.digamma;
import static org.apache.commons.math3.special.Gamma.logGamma;

import java.io.IOException;
import java.nio.file.Files;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.feature.VectorSlicer;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;
import sparksvi.ml.CustomEstimator;
import sparksvi.ml.CustomModel;
import sparksvi.model.custom.GradientChecker;
import sparksvi.model.custom.RowModel;
import sparksvi.model.custom.Sample;
import sparksvi.model.custom.Variable;

/**
 * A model of one's own, for counts that come in bursts. The count in column d is negative binomial,
 * with mean m = z . w[d] and variance m + m^2 / r[d].
 */
public record NegativeBinomial(int factors) implements RowModel {
  @Override
  public List<Variable> globals(int columns) {
    return List.of(
        Variable.gamma("w", columns * factors, 0.3, 1).startingAt(0.3 / factors),
        Variable.gamma("r", columns, 1, 0.2));
  }

  @Override
  public List<Variable> locals() {
    return List.of(Variable.gamma("z", factors, 1, 1));
  }

  @Override
  public double logJoint(double[] row, List<Sample> locals, List<Sample> globals) {
    Sample z = locals.get(0);
    Sample w = globals.get(0);
    double logJoint = 0;
    for (int d = 0; d < row.length; d++) {
      double count = row[d];
      double r = globals.get(1).values()[d];
      double mean = 0;
      for (int k = 0; k < factors; k++) {
        mean += z.values()[k] * w.values()[d * factors + k];
      }
      double logShare = -Math.log1p(mean / r);
      double byMean = count / mean - (r + count) / (r + mean);
      double byR = logShare + (mean - count) / (r + mean);
      logJoint += r * logShare;
      if (count > 0) {
        logJoint += logGamma(count + r) - logGamma(r) - logGamma(count + 1);
        logJoint += count * Math.log(mean / (r + mean));
        byR += digamma(count + r) - digamma(r);
      }
      globals.get(1).gradient()[d] += byR;
      for (int k = 0; k < factors; k++) {
        z.gradient()[k] += byMean * w.values()[d * factors + k];
        w.gradient()[d * factors + k] += byMean * z.values()[k];
      }
    }
    return logJoint;
  }

  /** Fits a sample's 100 commonest words, saves the model and loads it. Arguments: [FOLDER]. */
  public static void main(String[] args) throws IOException {
    SparkSession spark = SparkSession.builder().appName("NegativeBinomial").getOrCreate();
    String folder = args.length > 0 ? args[0] : Files.createTempDirectory("svi") + "/model";
    try (InputMatrix passages = new MatrixReader(spark).limit(1000).read("data/sotu")) {
      Dataset<Row> counts = firstColumns(passages.dataFrame(), 100);
      new NegativeBinomial(5).fit(counts, 200).save(folder);

      CustomModel model = CustomModel.load(folder);
      System.out.printf("ELBO %.0f, saved in %s%n", model.summary().elbo(), folder);
      System.out.println("Burstiest words: " + burstiestFirst(model).subList(0, 10));
      model.transform(counts).select("name", "latent").show(3, false);
    }
    spark.stop();
  }

  CustomModel fit(Dataset<Row> counts, int maxIter) {
    GradientChecker.check(this, counts.first().<Vector>getAs("counts").toArray(), 1);
    CustomEstimator estimator = new CustomEstimator().setRowModel(this).setFeaturesCol("counts");
    return estimator.setMaxIter(maxIter).fit(counts);
  }

  static Dataset<Row> firstColumns(Dataset<Row> rows, int columns) {
    VectorSlicer slicer = new VectorSlicer().setInputCol("features").setOutputCol("counts");
    return slicer.setIndices(IntStream.range(0, columns).toArray()).transform(rows);
  }

  static List<String> burstiestFirst(CustomModel model) {
    Vector r = model.globalMeans("r");
    String[] words = model.vocabulary();
    return IntStream.range(0, words.length)
        .boxed()
        .sorted(Comparator.comparingDouble(r::apply))
        .map(column -> words[column])
        .toList();
  }
}
