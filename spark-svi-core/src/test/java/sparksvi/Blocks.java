package sparksvi;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import sparksvi.internal.data.Domain;
import sparksvi.internal.data.RawRow;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.data.RowCheck;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.settings.FitSettings;

/** Rows for tests, from their dense values. */
public final class Blocks {
  private Blocks() {}

  public static SparseRow row(double... values) {
    return RowCheck.of(Domain.REALS, FitSettings.TABLE, null)
        .convert(new RawRow(values.length, null, values));
  }

  public static RowBlock of(float[][] data) {
    List<SparseRow> rows =
        Arrays.stream(data)
            .map(row -> row(IntStream.range(0, row.length).mapToDouble(i -> row[i]).toArray()))
            .toList();
    return new RowBlock(rows, LongStream.range(0, data.length).toArray(), data[0].length);
  }
}
