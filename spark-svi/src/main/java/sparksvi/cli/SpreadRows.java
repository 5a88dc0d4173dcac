package sparksvi.cli;

import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import scala.Tuple2;
import sparksvi.internal.io.rows.MatrixRow;
import sparksvi.internal.spark.Resources;
import sparksvi.io.InputMatrix;

/**
 * Cuts an input into even runs of rows, in their order. A compressed file is read as one partition,
 * which would leave inference to one core, and could be too large to stream through the driver.
 */
final class SpreadRows extends Partitioner {
  private static final long serialVersionUID = 1L;

  /** The most cells in a run, should every one be reconstructed. */
  private static final double MAX_CELLS = 2e7;

  private static final int MAX_ROWS = 20_000;

  private final long rows;
  private final int partitions;

  private SpreadRows(InputMatrix matrix, int cores, int mostRows) {
    rows = matrix.rows();
    double needed =
        (double) rows
            / Math.min(mostRows, Math.max(256, Math.min(MAX_ROWS, MAX_CELLS / matrix.columns())));
    partitions = (int) Math.max(1, Math.min((double) rows, cores * Math.ceil(needed / cores)));
  }

  /** Two matrices of one size are cut alike. */
  static JavaRDD<MatrixRow> of(InputMatrix matrix) {
    return of(matrix, MAX_ROWS);
  }

  /** Cuts it into runs of at most so many rows. */
  static JavaRDD<MatrixRow> of(InputMatrix matrix, int mostRows) {
    JavaPairRDD<Long, MatrixRow> numbered = matrix.rdd().zipWithIndex().mapToPair(Tuple2::swap);
    SpreadRows runs = new SpreadRows(matrix, Resources.slots(numbered.context()), mostRows);
    return numbered.repartitionAndSortWithinPartitions(runs).values();
  }

  /** As {@link InputMatrix#dataFrame}, but spread. */
  static Dataset<Row> dataFrame(InputMatrix matrix) {
    return matrix.dataFrame(of(matrix));
  }

  @Override
  public int numPartitions() {
    return partitions;
  }

  @Override
  public int getPartition(Object index) {
    return (int) ((Long) index * partitions / rows);
  }
}
