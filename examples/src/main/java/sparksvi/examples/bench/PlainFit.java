package sparksvi.examples.bench;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import org.apache.spark.sql.SparkSession;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;
import sparksvi.ml.BetaGammaFactorization;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.TrainingSummary;

/**
 * Makes a default fit as an application would, with no tuning of the JVM or of Spark.
 *
 * <p>Arguments: def or beta-gamma, and the input. It prints one JSON object.
 */
public final class PlainFit {
  private PlainFit() {}

  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().appName("Estimator fit").getOrCreate();
    try (InputMatrix input = new MatrixReader(spark).read(args[1])) {
      TrainingSummary summary =
          args[0].equals("def")
              ? new SparseGammaDEF().fit(input.dataFrame()).summary()
              : new BetaGammaFactorization().fit(input.dataFrame()).summary();
      System.out.println(
          JsonNodeFactory.instance
              .objectNode()
              .put("fitSeconds", summary.fitSeconds())
              .put("elbo", summary.elbo()));
    }
    spark.stop();
  }
}
