package sparksvi.internal.score;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Vector;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.engine.GlobalPosterior;

/** The whole ELBO of some rows under a fitted model, and the sum of their entries. */
public record DatasetElbo(double elbo, double tokens) {
  public static DatasetElbo of(JavaRDD<Vector> input, ScorerSetup setup) {
    BlockMapper<Vector, double[]> mapper =
        new BlockMapper<>(
            setup,
            row -> row,
            scorer ->
                (rows, data) ->
                    List.of(
                        new double[] {
                          Arrays.stream(scorer.elbo(scorer.infer(data))).sum(), tokens(data)
                        }));
    double[] totals = sumPairs(input.mapPartitions(mapper));
    GlobalPosterior globals =
        new GlobalPosterior(setup.model(), setup.method(), setup.globals().value());
    return new DatasetElbo(totals[0] + globals.exactTerms(), totals[1]);
  }

  public static double[] sumPairs(JavaRDD<double[]> pairs) {
    return pairs.fold(new double[2], (a, b) -> new double[] {a[0] + b[0], a[1] + b[1]});
  }

  private static double tokens(List<SparseRow> rows) {
    return rows.stream().mapToDouble(SparseRow::total).sum();
  }
}
