package sparksvi.internal.fields;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.bayes.BayesFit;
import sparksvi.internal.bayes.BayesSettings;
import sparksvi.internal.bayes.Forecaster;
import sparksvi.internal.bayes.GroupTable;
import sparksvi.internal.bayes.LabelledRow;
import sparksvi.internal.bayes.RowOutputs;
import sparksvi.internal.bayes.RowScorer;
import sparksvi.internal.bayes.RowScreen;
import sparksvi.internal.data.FieldBlock;
import sparksvi.internal.language.Analysis;
import sparksvi.internal.language.FieldSlots;
import sparksvi.internal.language.ModelGraph;
import sparksvi.internal.score.FrameColumns;
import sparksvi.internal.settings.Settings;
import sparksvi.internal.spark.Sealed;

/**
 * Adds a model's columns to a frame. Each is a function of its own, so that a query pays only for
 * those that it selects.
 */
public final class FramePredictions {
  private final FieldSlots slots;
  private final Settings settings;
  private final RowOutputs outputs;
  private final List<BayesColumn> added;

  public FramePredictions(ModelGraph graph, FieldSlots slots, Settings settings) {
    this.slots = slots;
    this.settings = settings;
    outputs = RowOutputs.of(new Analysis(graph, slots));
    added =
        Arrays.stream(BayesColumn.values())
            .filter(column -> column.isAdded(settings, outputs))
            .toList();
  }

  /** Until a vector's size is known, so little is known of the columns that only one is listed. */
  public static StructType schemaBeforeFit(ModelGraph graph, Settings settings, StructType schema) {
    FieldSlots slots = FrameSlots.of(graph, schema);
    if (!slots.widths().contains(-1)) {
      return new FramePredictions(graph, slots, settings).schema(schema);
    }
    String name = settings.get(BayesSettings.PREDICTION_COL);
    return name.isEmpty()
        ? schema
        : FrameColumns.withOutput(
            schema, DataTypes.createStructField(name, DataTypes.DoubleType, true));
  }

  public StructType schema(StructType input) {
    StructType schema = input;
    for (BayesColumn column : added) {
      FrameSlots.require(slots, fields(column), input);
      schema =
          FrameColumns.withOutput(
              schema,
              DataTypes.createStructField(
                  settings.get(column.setting), column.type(outputs), true));
    }
    return schema;
  }

  public Dataset<Row> transform(BayesFit fit, Dataset<?> data) {
    Dataset<Row> result = data.toDF();
    Broadcast<Sealed<BayesFit>> sent =
        Sealed.broadcast(
            data.sparkSession().sparkContext(), fit.thinned(settings.get(BayesSettings.NUM_DRAWS)));
    for (BayesColumn column : added) {
      RowScreen screen = column.readsOutcomes() ? outputs.wholeScreen() : outputs.screen();
      CellMaker maker =
          new CellMaker(
              sent,
              column,
              fields(column),
              screen,
              outputs.firstOutcome(),
              settings.get(BayesSettings.COVERAGE));
      // Equal rows get equal statistics, but draws of their own.
      Column key =
          column == BayesColumn.DRAWS ? functions.monotonically_increasing_id() : functions.lit(0L);
      Column fields = functions.struct(FrameSlots.columns(fields(column)));
      result =
          result.withColumn(
              settings.get(column.setting),
              functions.udf(maker, column.type(outputs)).apply(fields, key));
    }
    return result;
  }

  private List<String> fields(BayesColumn column) {
    return column.readsOutcomes() ? slots.all() : outputs.predictors();
  }

  /** Works out one column. Each thread that runs it has its own reader and columns of draws. */
  private static final class CellMaker implements UDF2<Row, Long, Object>, Serializable {
    private static final long serialVersionUID = 1L;

    private final Broadcast<Sealed<BayesFit>> fit;
    private final BayesColumn column;
    private final List<String> fields;
    private final RowScreen screen;
    private final int firstOutcome;
    private final double coverage;
    private transient volatile @Nullable Worker worker;

    private record Worker(Thread owner, FieldReader reader, Function<LabelledRow, Object> cell) {}

    CellMaker(
        Broadcast<Sealed<BayesFit>> fit,
        BayesColumn column,
        List<String> fields,
        RowScreen screen,
        int firstOutcome,
        double coverage) {
      this.fit = fit;
      this.column = column;
      this.fields = fields;
      this.screen = screen;
      this.firstOutcome = firstOutcome;
      this.coverage = coverage;
    }

    @Override
    public Object call(Row row, Long key) {
      Worker own = worker;
      if (own == null || !own.owner.equals(Thread.currentThread())) {
        own = newWorker(fit.value().value());
        worker = own;
      }
      return own.cell.apply(read(own.reader, row, key));
    }

    private LabelledRow read(FieldReader reader, Row row, long key) {
      String fault;
      try {
        FieldBlock.Fields read = reader.read(row);
        fault =
            screen
                .firstFault(FieldBlock.of(List.of(read)))
                .map(RowScreen.RowFault::message)
                .orElse(null);
        if (fault == null) {
          return new LabelledRow(read, reader.labels(row), key);
        }
      } catch (BadInputException e) {
        fault = e.getMessage();
      }
      throw new BadInputException("In a row for %s, %s".formatted(column.setting.name(), fault));
    }

    private Worker newWorker(BayesFit fitted) {
      FieldReader reader =
          new FieldReader(
              fitted.slots(), fields, fitted.groups().stream().map(GroupTable::labels).toList());
      if (column.readsOutcomes()) {
        RowScorer scorer = new RowScorer(fitted);
        return new Worker(Thread.currentThread(), reader, row -> column.score(scorer.score(row)));
      }
      Forecaster forecaster = new Forecaster(fitted);
      return new Worker(
          Thread.currentThread(),
          reader,
          row -> column.forecast(forecaster, row, firstOutcome, coverage));
    }
  }
}
