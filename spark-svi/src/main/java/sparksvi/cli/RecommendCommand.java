package sparksvi.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.Iterator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import scala.Tuple2;
import sparksvi.BadInputException;
import sparksvi.internal.Notes;
import sparksvi.internal.data.Schema;
import sparksvi.internal.fs.Locations;
import sparksvi.internal.fs.OutputPath;
import sparksvi.internal.io.rows.MatrixRow;
import sparksvi.internal.model.Output;
import sparksvi.internal.spark.MlVectors;
import sparksvi.io.InputMatrix;
import sparksvi.ml.SviModel;

/** {@code svi recommend}. */
@Command(
    name = "recommend",
    description = "Lists each row's most likely columns among those that it lacks.")
final class RecommendCommand extends Subcommand {
  private static final String PREDICTION = "prediction";

  /** Asking whether standard output has failed flushes it. */
  private static final int LINES_BETWEEN_CHECKS = 1000;

  private static final StructType INPUT =
      new StructType()
          .add(InputMatrix.NAME, DataTypes.StringType)
          .add(InputMatrix.FEATURES, SQLDataTypes.VectorType())
          .add("records", SQLDataTypes.VectorType())
          .add("isUnknown", DataTypes.BooleanType);
  private static final StructType SCHEMA =
      new StructType()
          .add("row", DataTypes.StringType)
          .add("rank", DataTypes.IntegerType)
          .add("column", DataTypes.StringType)
          .add("score", DataTypes.FloatType);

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

  @Override
  void run() throws IOException {
    if (top < 1) {
      throw new BadInputException("--top must be at least 1, not " + top + ".");
    }
    saved.refuseMixed(sparkOptions);
    SparkSession spark = sparkOptions.session();
    Outputs outputs = new Outputs(Locations.settings(spark), overwrite, input.path(), saved.path());
    OutputPath target = output == null ? null : outputs.claimTable("--output", output);
    SviModel<?> model = saved.load();
    if (!model.fitted().kind().has(Output.RECONSTRUCTION)) {
      throw new BadInputException(
          "The model in "
              + saved.path()
              + " predicts no entries, so it cannot recommend. Fit a def or beta-gamma model.");
    }
    SavedModel.clearOutputs(model);
    model.set("reconstructionCol", PREDICTION);
    try (InputMatrix matrix = input.read(SavedModel.prepare(model, input, spark, steps));
        InputMatrix records = input.hidesRecords() ? readRecords(model, spark) : null) {
      Waves waves =
          Waves.of(
              spark.sparkContext(), (long) CsvTable.NAME_BYTES * Math.min(top, matrix.columns()));
      JavaRDD<Row> picks = recommend(model, matrix.columnInfo(), rows(matrix, records, waves), top);
      CsvTable csv = new CsvTable(SCHEMA, model.fitted());
      if (output == null || target == null) {
        print(csv.lines(picks, waves));
      } else if (Outputs.isCsv(output)) {
        outputs.writeText(target, csv.lines(picks, waves));
      } else {
        target.write(
            draft -> spark.createDataFrame(picks, SCHEMA).write().parquet(draft.toString()));
      }
    }
  }

  /** Reads the input again, with every record as a value. Its notes have been given already. */
  private InputMatrix readRecords(SviModel<?> model, SparkSession spark) {
    Notes.Diversion repeated = Notes.divertTo((gravity, text) -> {});
    try (repeated) {
      return input.read(input.readerOfRecords(spark).alignTo(model));
    }
  }

  /**
   * Returns rows of {@link #INPUT}. A row with no name goes by its index, from 0. One of which the
   * model knows nothing is inferred as an empty row, and so gets the most popular columns.
   */
  private static JavaRDD<Row> rows(InputMatrix matrix, @Nullable InputMatrix records, Waves waves) {
    if (records != null && records.rows() != matrix.rows()) {
      throw new BadInputException(
          "It is unclear whether the input's first record is a header. Pass --header or --no-header.");
    }
    JavaRDD<MatrixRow> rows = SpreadRows.of(matrix, waves.rowsEach());
    if (!matrix.hasRowNames()) {
      rows =
          rows.zipWithIndex().map(row -> new MatrixRow(row._2().toString(), row._1().features()));
    }
    JavaPairRDD<MatrixRow, MatrixRow> pairs =
        records == null
            ? rows.mapToPair(row -> new Tuple2<>(row, row))
            : rows.zip(SpreadRows.of(records, waves.rowsEach()));
    return pairs.map(
        pair -> {
          Vector features = pair._1().features();
          boolean isUnknown = MlVectors.raw(features).isUnknown();
          return RowFactory.create(
              pair._1().nameOrEmpty(),
              isUnknown ? Vectors.sparse(features.size(), new int[0], new double[0]) : features,
              pair._2().features(),
              isUnknown);
        });
  }

  /** A column with no name goes by its index too. */
  private static JavaRDD<Row> recommend(
      SviModel<?> model, Schema columns, JavaRDD<Row> rows, int top) {
    return model
        .transform(SparkSession.active().createDataFrame(rows, INPUT))
        .select(InputMatrix.NAME, "records", "isUnknown", PREDICTION)
        .javaRDD()
        .flatMap(
            row -> {
              double[] scores = row.<Vector>getAs(3).toArray();
              int[] best = bestLacking(row.<Vector>getAs(1).toArray(), scores, top);
              return IntStream.range(0, best.length)
                  .mapToObj(
                      rank ->
                          RowFactory.create(
                              row.getString(0),
                              rank + 1,
                              columns.label(best[rank]),
                              row.getBoolean(2) ? Float.NaN : (float) scores[best[rank]]))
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

  /** A file keeps the names as they are. A pipe may well lead to a terminal. */
  private void print(Iterator<String> lines) {
    PrintWriter out = StandardOutput.isFile(out().unmasked) ? out().unmasked : out();
    for (long count = 0;
        lines.hasNext() && (count % LINES_BETWEEN_CHECKS > 0 || !out.checkError());
        count++) {
      out.write(lines.next());
    }
    if (out().hasMasked) {
      Notes.note("Control characters in names were printed as ?. --output keeps them.");
    }
  }
}
