package sparksvi.ml;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.engine.GlobalPosterior;

/** The whole ELBO of some rows under a fitted model, and the sum of their entries. */
record Bound(double elbo, double tokens) {
  static Bound of(SviModel<?> model, Dataset<?> dataset) {
    Schemas.features(dataset.schema(), model.getFeaturesCol());
    Scorer.Source source = model.scorerSource(dataset.sparkSession().sparkContext());
    BlockMapper<Row, double[]> mapper =
        new BlockMapper<>(
            source,
            row -> Schemas.vector(row, 0),
            scorer ->
                (rows, data) ->
                    List.of(
                        new double[] {
                          Arrays.stream(scorer.elbo(scorer.infer(data))).sum(), tokens(data)
                        }));
    double[] totals =
        sumPairs(Schemas.select(dataset, model.getFeaturesCol()).mapPartitions(mapper));
    GlobalPosterior globals =
        new GlobalPosterior(source.model(), source.method(), model.fitted().state().globals());
    return new Bound(totals[0] + globals.exactTerms(), totals[1]);
  }

  static double[] sumPairs(JavaRDD<double[]> pairs) {
    return pairs.fold(new double[2], (a, b) -> new double[] {a[0] + b[0], a[1] + b[1]});
  }

  private static double tokens(List<SparseRow> rows) {
    return rows.stream().mapToDouble(SparseRow::total).sum();
  }
}
