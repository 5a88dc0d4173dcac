package sparksvi.benchmarks.papers;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import sparksvi.internal.data.Domain;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.data.RowCheck;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.pass.Block;
import sparksvi.internal.settings.FitSettings;
import sparksvi.internal.spark.MlVectors;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;

/** A matrix on the driver, for experiments that take steps without Spark's cost. */
record Rows(List<SparseRow> rows, int columns) {
  static Rows read(MatrixReader reader, String path) {
    try (InputMatrix matrix = reader.read(path)) {
      return of(matrix);
    }
  }

  static Rows of(InputMatrix matrix) {
    RowCheck check = RowCheck.of(Domain.REALS, FitSettings.TABLE, null);
    return new Rows(
        matrix.rdd().map(row -> check.convert(MlVectors.raw(row.features()))).collect(),
        matrix.columns());
  }

  int size() {
    return rows.size();
  }

  double density() {
    return rows.stream().mapToDouble(row -> row.columns.length).sum() / size() / columns;
  }

  /** Packs the rows in order, with no latents yet. */
  Block[] blocks() {
    return IntStream.range(0, Tiles.ceilDiv(size(), RowBlock.MAX_ROWS))
        .mapToObj(index -> block(index * RowBlock.MAX_ROWS))
        .toArray(Block[]::new);
  }

  private Block block(int from) {
    int to = Math.min(size(), from + RowBlock.MAX_ROWS);
    long[] ids = LongStream.range(from, to).toArray();
    return new Block(new RowBlock(rows.subList(from, to), ids, columns), 0);
  }
}
