package sparksvi.benchmarks;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import org.apache.spark.sql.SparkSession;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;
import sparksvi.ml.SparseGammaDEF;

/** Fits the DEF to the input that it is given, as an application would. It prints its seconds. */
public final class DefaultFit {
  private DefaultFit() {}

  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().appName("Default fit").getOrCreate();
    try (InputMatrix counts = new MatrixReader(spark).read(args[0])) {
      double seconds = new SparseGammaDEF().fit(counts.dataFrame()).summary().fitSeconds();
      System.out.println(JsonNodeFactory.instance.objectNode().put("fitSeconds", seconds));
    }
    spark.stop();
  }
}
