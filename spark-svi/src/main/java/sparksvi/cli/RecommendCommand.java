package sparksvi.cli;

import java.io.IOException;
import java.io.Writer;
import java.util.Comparator;
import java.util.Iterator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import sparksvi.BadInputException;
import sparksvi.internal.data.ColumnInfo;
import sparksvi.internal.fs.OutputPath;
import sparksvi.internal.io.rows.MatrixRow;
import sparksvi.internal.score.Schemas;
import sparksvi.internal.stage.StageAccess;
import sparksvi.io.InputMatrix;
import sparksvi.ml.SviModel;

/** {@code svi recommend}. */
@Command(
    name = "recommend",
    description = "Lists each row's most likely columns among those that it lacks.")
final class RecommendCommand implements Callable<Integer> {
  private static final String PREDICTION = "prediction";
  private static final StructType SCHEMA =
      new StructType()
          .add("row", DataTypes.StringType)
          .add("rank", DataTypes.IntegerType)
          .add("column", DataTypes.StringType)
          .add("score", DataTypes.FloatType);

  @Spec private CommandSpec command;

  @Mixin private SavedModel saved;

  @Mixin private InputOptions input;

  @Option(
      names = "--top",
      paramLabel = "N",
      description = "How many columns to list for each row. Default: 10.")
  private int top = 10;

  @Option(
      names = "--output",
      paramLabel = "PATH",
      description =
          "X.csv for one file, or any other name for a Parquet folder. Default: CSV on standard output.")
  private @Nullable String output;

  @Option(names = "--inference-steps", paramLabel = "N", description = SavedModel.STEPS_HELP)
  private @Nullable Integer steps;

  @Option(names = "--overwrite", description = Outputs.OVERWRITE_HELP)
  private boolean overwrite;

  @Mixin private SparkOptions sparkOptions;

  @Override
  public Integer call() throws IOException {
    if (top < 1) {
      throw new BadInputException("--top must be at least 1, not " + top + ".");
    }
    SparkSession spark = sparkOptions.session();
    Outputs outputs =
        new Outputs(spark, overwrite, command.commandLine().getErr())
            .sparing(input.path())
            .sparing(saved.path());
    OutputPath target = output == null ? null : outputs.claimTable("--output", output);
    SviModel<?> model = saved.load();
    if (!StageAccess.view(model).takes("reconstructionCol")) {
      throw new BadInputException(
          "The model in "
              + saved.path()
              + " predicts no entries, so it cannot recommend. Fit a def or beta-gamma model.");
    }
    SavedModel.clearOutputs(model);
    model.set("reconstructionCol", PREDICTION);
    try (InputMatrix matrix = input.read(SavedModel.prepare(model, input, spark, steps))) {
      JavaRDD<Row> picks = recommend(model, matrix, top);
      if (output == null || target == null) {
        writeCsv(picks, command.commandLine().getOut());
      } else if (Outputs.isCsv(output)) {
        outputs.writeText(target, out -> writeCsv(picks, out));
      } else {
        target.write(
            draft -> spark.createDataFrame(picks, SCHEMA).write().parquet(draft.toString()));
      }
    }
    return ExitCode.OK;
  }

  /** A row or a column with no name goes by its index, from 0. */
  private static JavaRDD<Row> recommend(SviModel<?> model, InputMatrix matrix, int top) {
    JavaRDD<MatrixRow> rows = SpreadRows.of(matrix);
    if (!matrix.hasRowNames()) {
      rows =
          rows.zipWithIndex().map(row -> new MatrixRow(row._2().toString(), row._1().features()));
    }
    Dataset<Row> named =
        SparkSession.active()
            .createDataFrame(
                rows.map(row -> RowFactory.create(row.nameOrEmpty(), row.features())),
                new StructType()
                    .add(InputMatrix.NAME, DataTypes.StringType)
                    .add(Schemas.vectorField(InputMatrix.FEATURES, matrix.columns())));
    ColumnInfo columns = matrix.columnInfo();
    return model
        .transform(named)
        .select(InputMatrix.NAME, InputMatrix.FEATURES, PREDICTION)
        .javaRDD()
        .flatMap(
            row -> {
              double[] scores = row.<Vector>getAs(2).toArray();
              int[] best = bestLacking(row.<Vector>getAs(1).toArray(), scores, top);
              return IntStream.range(0, best.length)
                  .mapToObj(
                      rank ->
                          RowFactory.create(
                              row.getString(0),
                              rank + 1,
                              columns.label(best[rank]),
                              (float) scores[best[rank]]))
                  .iterator();
            });
  }

  /** Returns the columns that are zero or missing, by falling score and then in their own order. */
  private static int[] bestLacking(double[] values, double[] scores, int top) {
    Comparator<Integer> worstFirst =
        Comparator.<Integer>comparingDouble(column -> scores[column])
            .thenComparing(Comparator.reverseOrder());
    Queue<Integer> best = new PriorityQueue<>(worstFirst);
    for (int column = 0; column < values.length; column++) {
      boolean lacks = values[column] == 0 || Double.isNaN(values[column]);
      if (lacks && (best.size() < top || scores[column] > scores[best.element()])) {
        best.add(column);
        if (best.size() > top) {
          best.remove();
        }
      }
    }
    return best.stream().sorted(worstFirst.reversed()).mapToInt(Integer::intValue).toArray();
  }

  private static void writeCsv(JavaRDD<Row> picks, Writer out) throws IOException {
    out.write(String.join(",", SCHEMA.fieldNames()) + "\n");
    Iterator<String> lines =
        InOrder.of(
            picks.map(
                pick ->
                    CsvCells.text(pick.getString(0))
                        + ","
                        + pick.getInt(1)
                        + ","
                        + CsvCells.text(pick.getString(2))
                        + ","
                        + pick.getFloat(3)
                        + "\n"));
    while (lines.hasNext()) {
      out.write(lines.next());
    }
  }
}
