package sparksvi.cli;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import scala.Tuple2;
import sparksvi.BadInputException;
import sparksvi.internal.Json;
import sparksvi.internal.Messages;
import sparksvi.internal.Notes;
import sparksvi.internal.io.records.TypedTable;
import sparksvi.internal.io.rows.MatrixRow;
import sparksvi.internal.mixed.MixedEncoder.RowUse;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;
import sparksvi.ml.AutoencoderEvaluation;
import sparksvi.ml.Evaluation;
import sparksvi.ml.FactorModel;
import sparksvi.ml.FittedMixedModel;
import sparksvi.ml.SviModel;
import sparksvi.ml.VariationalAutoencoderModel;

/** {@code svi evaluate}. */
@Command(name = "evaluate", description = "Scores a model on new rows, and prints JSON.")
final class EvaluateCommand extends Subcommand {
  private static final String HELD_OUT = "heldOutFeatures";

  @Mixin private SavedModel saved;
  @Mixin private InputOptions input;

  @Option(
      names = "--held-out",
      paramLabel = "PATH",
      description =
          "What was set aside from the same rows: further counts, or the binary entries that are"
              + " --missing from the input. Default: a random part of each row is hidden.")
  private @Nullable String heldOut;

  @Option(
      names = "--held-out-fraction",
      paramLabel = "X",
      description =
          "How much of each row to hide. Default: as the model was saved with, usually 0.2.")
  private @Nullable Double fraction;

  @Option(names = "--inference-steps", paramLabel = "N", description = SavedModel.STEPS_HELP)
  private @Nullable Integer steps;

  @Option(names = "--coverage", paramLabel = "X", description = SavedModel.COVERAGE_HELP)
  private @Nullable Double coverage;

  @Override
  void run() throws IOException {
    SparkSession spark = sparkOptions.session();
    if (saved.isMixed(sparkOptions)) {
      out().println(scoreMixed(spark).toPrettyString());
      return;
    }
    refuse(SavedModel.OF_A_MATRIX, "--coverage");
    SviModel<?> model = saved.load();
    ObjectNode scores;
    if (model instanceof VariationalAutoencoderModel autoencoder) {
      scores = score(autoencoder, spark);
    } else {
      saved.requireFactors(model.fitted());
      scores = score((FactorModel<?>) model, spark);
    }
    out().println(scores.toPrettyString());
  }

  /** The scores that do not suit the family are left out. */
  private ObjectNode scoreMixed(SparkSession spark) throws IOException {
    refuse(MixedFitting.MODEL, "--held-out", "--held-out-fraction", "--inference-steps");
    FormulaInput rows = new FormulaInput(input);
    FittedMixedModel model = saved.loadMixed(coverage);
    try (TypedTable table = rows.forModel(spark, model, true)) {
      ObjectNode scores =
          Json.MAPPER.valueToTree(
              FormulaInput.naming(
                  table, model, RowUse.SCORE, () -> model.evaluate(MixedTables.spread(table))));
      scores.properties().removeIf(score -> Double.isNaN(score.getValue().asDouble()));
      return scores;
    }
  }

  private ObjectNode score(VariationalAutoencoderModel model, SparkSession spark) {
    SavedModel.refuse(model, heldOut, "--held-out");
    SavedModel.refuse(model, fraction, "--held-out-fraction");
    try (InputMatrix rows = input.read(SavedModel.prepare(model, input, spark, steps))) {
      AutoencoderEvaluation scores = model.evaluate(SpreadRows.dataFrame(rows));
      return JsonNodeFactory.instance
          .objectNode()
          .put("rows", scores.numRows())
          .put("logLikelihoodPerRow", scores.logLikelihoodPerRow())
          .put("elboPerRow", scores.elboPerRow());
    }
  }

  private ObjectNode score(FactorModel<?> model, SparkSession spark) {
    if (fraction != null) {
      model.setHeldOutFraction(fraction);
    }
    MatrixReader reader = SavedModel.prepare(model, input, spark, steps);
    try (InputMatrix seen = input.read(reader);
        InputMatrix hidden = heldOut == null ? null : reader.read(heldOut)) {
      return describe(
          hidden == null
              ? model.evaluate(SpreadRows.dataFrame(seen))
              : model.evaluate(pair(spark, seen, hidden), HELD_OUT));
    }
  }

  private Dataset<Row> pair(SparkSession spark, InputMatrix seen, InputMatrix hidden) {
    JavaRDD<Row> pairs = input.isLongTable() ? pairByName(seen, hidden) : pairInOrder(seen, hidden);
    return spark.createDataFrame(
        pairs,
        new StructType()
            .add(InputMatrix.FEATURES, SQLDataTypes.VectorType())
            .add(HELD_OUT, SQLDataTypes.VectorType()));
  }

  private JavaRDD<Row> pairInOrder(InputMatrix seen, InputMatrix hidden) {
    if (seen.rows() != hidden.rows()) {
      throw new BadInputException(
          "%s has %d rows, and %s has %d. The held-out matrix needs the same rows in the same order."
              .formatted(input.path(), seen.rows(), heldOut, hidden.rows()));
    }
    return SpreadRows.of(seen)
        .zip(SpreadRows.of(hidden))
        .map(pair -> RowFactory.create(pair._1().features(), pair._2().features()));
  }

  /** Two long tables have their rows in any order, and either may lack some. */
  private JavaRDD<Row> pairByName(InputMatrix seen, InputMatrix hidden) {
    JavaPairRDD<String, Vector> known = byName(SpreadRows.of(seen));
    JavaPairRDD<String, Vector> setAside = byName(hidden.rdd());
    long strangers = setAside.subtractByKey(known).count();
    if (strangers == hidden.rows()) {
      throw new BadInputException(
          "No row of %s has an id that %s has. The held-out records must be of the same rows."
              .formatted(heldOut, input.path()));
    }
    if (strangers > 0) {
      Notes.note(
          "Left out, as %s lacks their ids: %s of %s."
              .formatted(input.path(), Messages.count(strangers, "row"), heldOut));
    }
    Vector none = Vectors.sparse(seen.columns(), new int[0], new double[0]);
    return known
        .leftOuterJoin(setAside, known.getNumPartitions())
        .values()
        .map(pair -> RowFactory.create(pair._1(), pair._2().orElse(none)));
  }

  private static JavaPairRDD<String, Vector> byName(JavaRDD<MatrixRow> rows) {
    return rows.mapToPair(row -> new Tuple2<>(row.nameOrEmpty(), row.features()));
  }

  private static ObjectNode describe(Evaluation scores) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.put("rows", scores.numRows());
    json.put("heldOutSize", scores.heldOutSize());
    json.put("heldOutLogLikelihood", scores.heldOutLogLikelihood());
    json.put("perplexity", scores.perplexity());
    json.put("coherence", scores.coherence());
    json.put("localElboPerRow", scores.localElboPerRow());
    json.put("logLikelihoodPerEntry", scores.logLikelihoodPerEntry());
    json.put("logLikelihoodPerEntryStdDev", scores.logLikelihoodPerEntryStdDev());
    return json;
  }
}
