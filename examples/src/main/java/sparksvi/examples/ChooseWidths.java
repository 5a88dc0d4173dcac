package sparksvi.examples;

import java.util.Arrays;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;
import sparksvi.ml.HeldOutEvaluator;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.SparseGammaDEFModel;

/** Chooses the widths of the DEF's layers by held-out perplexity. Arguments: [COUNTS]. */
public final class ChooseWidths {
  private ChooseWidths() {}

  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().appName("ChooseWidths").getOrCreate();
    int[][] candidates = {{5}, {20, 8}, {50, 20, 8}};
    CrossValidatorModel result;
    try (InputMatrix counts =
        new MatrixReader(spark).read(args.length > 0 ? args[0] : "data/sotu")) {
      result = crossValidate(counts.dataFrame(), candidates, 100);
    }
    for (int i = 0; i < candidates.length; i++) {
      System.out.printf(
          "%-12s perplexity %.0f%n", Arrays.toString(candidates[i]), result.avgMetrics()[i]);
    }
    SparseGammaDEFModel best = (SparseGammaDEFModel) result.bestModel();
    System.out.println("Chosen, and fitted to all rows: " + Arrays.toString(best.getLayers()));
    spark.stop();
  }

  static CrossValidatorModel crossValidate(Dataset<Row> counts, int[][] candidates, int maxIter) {
    // For the evaluator, the model hides some of each row's tokens and scores them in this column.
    SparseGammaDEF def =
        new SparseGammaDEF().setMaxIter(maxIter).setHeldOutCol("heldOut").setLatentCol("");
    ParamMap[] grid =
        Arrays.stream(candidates)
            .map(widths -> new ParamMap().put(def.layers(), widths))
            .toArray(ParamMap[]::new);
    return new CrossValidator()
        .setEstimator(def)
        .setEstimatorParamMaps(grid)
        .setEvaluator(new HeldOutEvaluator().setMetricName("perplexity"))
        .setNumFolds(2)
        .setSeed(1)
        .fit(counts);
  }
}
