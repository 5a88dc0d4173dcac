package sparksvi.cli;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.monotonically_increasing_id;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.Messages;
import sparksvi.internal.bayes.DrawStatistics;
import sparksvi.internal.fs.OutputPath;
import sparksvi.internal.io.records.TypedTable;
import sparksvi.internal.mixed.MixedFit.GroupEffect;
import sparksvi.internal.score.FrameColumns;
import sparksvi.ml.FittedMixedModel;

/** The tables that the commands write of a mixed model. */
final class MixedTables {
  private static final String PREDICTIVE = "sparksvi_predictive";
  private static final String PLACE = "sparksvi_place";
  private static final List<String> BESIDE_THE_MEAN =
      List.of("sd", "lower", "upper", "meanLower", "meanUpper");

  /** Fewer rows are not worth a shuffle, and more would keep the other cores waiting. */
  private static final int ROWS_IN_A_TASK = 50_000;

  private MixedTables() {}

  static void export(FittedMixedModel model, Outputs outputs, OutputPath folder)
      throws IOException {
    Stream<String> parameters =
        model.summary().stream()
            .map(
                each ->
                    line(Stream.of(each.name(), each.mean(), each.sd(), each.q05(), each.q95())));
    Stream<String> effects = model.mixedFit().groupEffects().stream().map(MixedTables::line);
    folder.write(
        draft -> {
          outputs.create(
              new Path(draft, "parameters.csv"),
              below("name,mean,sd,q05,q95", parameters.iterator()));
          outputs.create(
              new Path(draft, "group-effects.csv"),
              below("grouping,level,term,mean,sd,q05,q95", effects.iterator()));
        });
  }

  /** Has a row for each of the table's, in order, which starts with its name if it has one. */
  static Dataset<Row> predictions(
      FittedMixedModel model, TypedTable table, @Nullable String nameColumn) {
    List<Column> columns = new ArrayList<>();
    if (nameColumn != null) {
      columns.add(FrameColumns.column(nameColumn).as("name"));
    }
    columns.add(col(PREDICTIVE).getField("mean").as("prediction"));
    BESIDE_THE_MEAN.forEach(name -> columns.add(col(PREDICTIVE).getField(name).as(name)));
    model.setPredictionCol("").setDrawsCol("").setHeldOutCol("").setPredictiveCol(PREDICTIVE);
    return model.transform(spread(table)).select(columns.toArray(Column[]::new));
  }

  /** A compressed file is read as one partition, which would leave the draws to one core. */
  static Dataset<Row> spread(TypedTable table) {
    int tasks = (int) Math.ceil((double) table.rows() / ROWS_IN_A_TASK);
    return tasks == 1
        ? table.dataFrame()
        : table
            .dataFrame()
            .withColumn(PLACE, monotonically_increasing_id())
            .repartitionByRange(tasks, col(PLACE))
            .sortWithinPartitions(PLACE)
            .drop(PLACE);
  }

  /** The header and then the rows of {@link #predictions}. */
  static Iterator<String> lines(Dataset<Row> rows) {
    Waves waves = Waves.of(rows.sparkSession().sparkContext(), CsvTable.NAME_BYTES * 2L);
    int tasks = Math.max(1, waves.partitions() * waves.rowsEach() / ROWS_IN_A_TASK);
    return below(
        String.join(",", rows.columns()),
        new Waves(tasks, ROWS_IN_A_TASK)
            .collect(
                rows.javaRDD()
                    .map(row -> line(IntStream.range(0, row.size()).mapToObj(row::get)))));
  }

  private static Iterator<String> below(String header, Iterator<String> lines) {
    return IteratorUtils.chainedIterator(List.of(header + "\n").iterator(), lines);
  }

  private static String line(GroupEffect effect) {
    DrawStatistics of = effect.statistics();
    return line(
        Stream.of(
            effect.grouping(),
            effect.level(),
            effect.term(),
            of.mean(),
            of.sd(),
            of.lower(),
            of.upper()));
  }

  private static String line(Stream<?> cells) {
    return cells.map(MixedTables::cell).collect(Collectors.joining(",", "", "\n"));
  }

  private static String cell(@Nullable Object value) {
    if (value instanceof Double number) {
      return Messages.number(number);
    }
    return value == null ? "" : CsvTable.text(value.toString());
  }
}
