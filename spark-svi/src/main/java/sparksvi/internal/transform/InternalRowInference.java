package sparksvi.internal.transform;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.CatalystTypeConverters;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.DataType;
import scala.Function1;
import scala.collection.Iterator;
import scala.collection.JavaConverters;
import sparksvi.internal.fitted.Scorer;
import sparksvi.internal.score.BlockMapper;
import sparksvi.internal.score.FrameColumns;
import sparksvi.internal.score.OutputColumn;
import sparksvi.internal.score.ScorerSetup;

/**
 * Infers a partition of Spark's own rows, a block at a time. Each is a struct that starts with the
 * features, and comes out as a pair of that struct, never decoded, and a struct of the outputs.
 */
record InternalRowInference(ScorerSetup setup, DataType featuresType, List<OutputColumn> outputs)
    implements Function1<Iterator<Object>, Iterator<Object>>, Serializable {
  @Override
  @SuppressWarnings("deprecation") // The converters' successor is not in Scala 2.12.
  public Iterator<Object> apply(Iterator<Object> partition) {
    Function1<Object, Object> decode = CatalystTypeConverters.createToScalaConverter(featuresType);
    BlockMapper<InternalRow, Object> mapper =
        new BlockMapper<>(
            setup,
            row -> FrameColumns.vector(decode.apply(row.get(0, featuresType))),
            this::pairing);
    // Spark reuses a row's memory for the next.
    return JavaConverters.asScalaIterator(
        mapper.call(
            IteratorUtils.transformedIterator(
                JavaConverters.asJavaIterator(partition), row -> ((InternalRow) row).copy())));
  }

  /** What {@code explain} shows. */
  @Override
  public String toString() {
    return RowInference.NAME + outputs.stream().map(output -> output.field().name()).toList();
  }

  private BlockMapper.OnBlock<InternalRow, Object> pairing(Scorer scorer) {

    Function1<Object, Object> encode =
        CatalystTypeConverters.createToCatalystConverter(OutputColumn.schema(outputs));
    return (rows, data) -> {
      List<Row> inferred = OutputColumn.compute(outputs, scorer, data);
      return IntStream.range(0, rows.size())
          .<Object>mapToObj(
              i ->
                  new GenericInternalRow(new Object[] {rows.get(i), encode.apply(inferred.get(i))}))
          .toList();
    };
  }
}
