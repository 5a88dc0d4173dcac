package sparksvi.internal.report;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.io.rows.MatrixRow;
import sparksvi.internal.model.Output;
import sparksvi.internal.score.BlockMapper;
import sparksvi.internal.score.ScorerSetup;

/** The user's rows, with what checks them and infers them under the model. */
public record InputRows(JavaRDD<MatrixRow> rows, long count, ScorerSetup setup) {
  /** A row with one of the model's outputs. Its name is its number from 1, if it has no other. */
  @SuppressWarnings("ArrayRecordComponent")
  record Inferred(long index, String name, SparseRow data, double[] output) {}

  /**
   * Infers evenly spaced rows, less those of which the model knows nothing.
   *
   * @param most how many rows to take, if there are more
   */
  JavaRDD<Inferred> infer(Output output, long most) {
    long all = count;
    BlockMapper<Tuple2<MatrixRow, Long>, Inferred> mapper =
        new BlockMapper<>(
            setup,
            row -> row._1().features(),
            (scorer, block, data) -> {
              List<double[][]> values = scorer.read(output, scorer.infer(data));
              return IntStream.range(0, data.size())
                  .filter(i -> !data.get(i).isUnknown())
                  .mapToObj(i -> named(block.get(i), data.get(i), values.get(i)[0]))
                  .toList();
            });
    return rows.zipWithIndex()
        .filter(row -> all <= most || (row._2() * most) % all < most)
        .mapPartitions(mapper);
  }

  private static Inferred named(Tuple2<MatrixRow, Long> row, SparseRow data, double[] output) {
    String name = row._1().nameOrEmpty();
    return new Inferred(
        row._2(), name.isBlank() ? "Row " + (row._2() + 1) : Page.shortened(name), data, output);
  }
}
