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

  private SpreadRows(long rows, int cores, int mostRows) {
    this.rows = rows;
    double needed = (double) rows / mostRows;
    partitions = (int) Math.max(1, Math.min((double) rows, cores * Math.ceil(needed / cores)));
  }

  /** Two matrices of one size are cut alike. */
  static JavaRDD<MatrixRow> of(InputMatrix matrix) {
    return of(matrix, MAX_ROWS);
  }

  /** Cuts it into runs of at most so many rows. */
  static JavaRDD<MatrixRow> of(InputMatrix matrix, int mostRows) {
    int byCells = (int) Math.max(256, Math.min(MAX_ROWS, MAX_CELLS / matrix.columns()));
    return inOrder(numbered(matrix.rdd()), matrix.rows(), Math.min(mostRows, byCells));
  }

  static <T> JavaPairRDD<Long, T> numbered(JavaRDD<T> values) {
    return values.zipWithIndex().mapToPair(Tuple2::swap);
  }

  /** Cuts anything that is numbered by row, of which there are about so many. */
  static <T> JavaRDD<T> inOrder(JavaPairRDD<Long, T> numbered, long rows, int mostRows) {
    SpreadRows runs = new SpreadRows(rows, Resources.slots(numbered.context()), mostRows);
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
    // An input that changed when it was read again may have more rows.
    return (int) Math.min(partitions - 1, (Long) index * partitions / rows);
  }
}
