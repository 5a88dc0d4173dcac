package sparksvi.compat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import sparksvi.ml.BetaGammaFactorization;
import sparksvi.ml.BetaGammaFactorizationModel;
import sparksvi.ml.CustomEstimator;
import sparksvi.ml.CustomModel;
import sparksvi.ml.HeldOutEvaluator;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.SparseGammaDEFModel;
import sparksvi.ml.SviEstimator;
import sparksvi.ml.SviModel;
import sparksvi.ml.VariationalAutoencoder;
import sparksvi.ml.VariationalAutoencoderModel;

/**
 * Saves every kind of stage under a release, and opens it under a later jar. Nothing here depends
 * on the numbers that the later jar's own steps give, since those may improve.
 */
final class SavedStages {
  private record Kind<E extends SviEstimator<E, M>, M extends SviModel<M>>(
      String name,
      Data data,
      E stage,
      Function<String, E> loadEstimator,
      Function<String, M> loadModel) {
    E estimator() {
      return stage.copy(ParamMap.empty()).setVocabulary(data.words());
    }
  }

  private final List<Kind<?, ?>> kinds =
      List.of(
          new Kind<>(
              "def",
              Data.SPARSE,
              Stages.def().setWeightRate(0.4).setNumPartitions(2).setBatchFraction(0.5),
              SparseGammaDEF::load,
              SparseGammaDEFModel::load),
          new Kind<>(
              "beta-gamma",
              Data.BINARY,
              Stages.betaGamma().setLatentAlpha(1.5),
              BetaGammaFactorization::load,
              BetaGammaFactorizationModel::load),
          new Kind<>(
              "vae",
              Data.GREY,
              Stages.vae().setFlow("planar").setFlowLength(2),
              VariationalAutoencoder::load,
              VariationalAutoencoderModel::load),
          new Kind<>(
              "custom", Data.BINARY, Stages.custom(), CustomEstimator::load, CustomModel::load));

  private final SparkSession spark;
  private final Path folder;
  private final Facts facts = new Facts();

  SavedStages(SparkSession spark, Path folder) {
    this.spark = spark;
    this.folder = folder;
  }

  /** Returns what the stages held before they were saved. */
  Facts save() throws IOException {
    for (Kind<?, ?> kind : kinds) {
      save(kind);
    }
    SparseGammaDEFModel converged = Fits.converging().fit(Data.DENSE.training(spark, false));
    require(converged.summary().converged(), "The fit that should converge did not.");
    converged.save(path("converged"));
    describe("converged", converged);

    HeldOutEvaluator evaluator = new HeldOutEvaluator().setHeldOutCol("score");
    evaluator.save(path("evaluator"));
    Contents.params(facts.about("evaluator"), evaluator);

    PipelineStage[] stages = {
      Stages.def().setLatentCol("topics"), Stages.betaGamma().setEstimator("advi")
    };
    Pipeline pipeline = new Pipeline().setStages(stages);
    PipelineModel fitted = pipeline.fit(Data.BINARY.training(spark, false));
    pipeline.save(path("pipeline"));
    fitted.save(path("pipeline model"));
    describe(pipeline, fitted);
    return facts;
  }

  /** Returns what the stages hold once they are loaded, and throws if one cannot be used. */
  Facts open() throws IOException {
    for (Kind<?, ?> kind : kinds) {
      open(kind);
    }
    describe("converged", SviModel.loadAny(path("converged")));
    Contents.params(facts.about("evaluator"), HeldOutEvaluator.load(path("evaluator")));
    describe(Pipeline.load(path("pipeline")), PipelineModel.load(path("pipeline model")));
    return facts;
  }

  private <E extends SviEstimator<E, M>, M extends SviModel<M>> void save(Kind<E, M> kind)
      throws IOException {
    String name = kind.name();
    Dataset<Row> rows = kind.data().training(spark, false);
    M plain = kind.estimator().fit(rows);
    M kept = kind.estimator().setKeepTrainingState(true).fit(rows);
    E estimator = kind.estimator().setInitialModel(kept).setMaxIter(3);
    plain.save(path(name));
    kept.save(path(name + " with state"));
    estimator.save(path(name + " estimator"));
    describe(kind, plain, kept, estimator);

    Path checkpoints = folder.resolve(name + " checkpoints");
    Files.write(
        folder.resolve(name + " trace"),
        Contents.points(Stages.interrupt(kind.estimator(), rows, checkpoints)));
  }

  private <E extends SviEstimator<E, M>, M extends SviModel<M>> void open(Kind<E, M> kind)
      throws IOException {
    String name = kind.name();
    describe(
        kind,
        kind.loadModel().apply(path(name)),
        kind.loadModel().apply(path(name + " with state")),
        kind.loadEstimator().apply(path(name + " estimator")));

    Dataset<Row> rows = kind.data().training(spark, false);
    SviModel<?> resumed =
        Stages.resume(kind.estimator(), rows, folder.resolve(name + " checkpoints"));
    List<String> earlier = Files.readAllLines(folder.resolve(name + " trace"));
    requireGoesOn(name + " checkpoint", earlier, resumed, Stages.STEPS);
  }

  private <E extends SviEstimator<E, M>, M extends SviModel<M>> void describe(
      Kind<E, M> kind, M plain, M kept, E estimator) throws IOException {
    String name = kind.name();
    describe(name, plain);
    describe(name + " with state", kept);
    Contents.params(facts.about(name + " estimator"), estimator);
    requireLatents(name, plain.transform(kind.data().fresh(spark, false)), "latent");

    Dataset<Row> rows = kind.data().training(spark, false);
    M continued = estimator.fit(rows);
    List<String> earlier = Contents.points(kept.summary().trace());
    // A fit's last point is a final estimate, which going on may replace.
    earlier = earlier.subList(0, earlier.size() - 1);
    requireGoesOn(name + " estimator", earlier, continued, Stages.STEPS + 3);
    facts.about(name + " estimator").put("vocabulary", continued.vocabulary());

    double elbo = continued.summary().elbo();
    require(
        elboOf(estimator.copy(ParamMap.empty()).setInitialModel(kept), rows) == elbo,
        name + ": the estimator's initial model does not go on as the model itself does.");
    require(
        elboOf(estimator.copy(ParamMap.empty()).setInitialModel(plain), rows) != elbo,
        name + ": going on made no use of the training state.");
    if (!(plain instanceof VariationalAutoencoderModel)) {
      // Inference is only for the rows that have no latents yet.
      require(
          elboOf(estimator.copy(ParamMap.empty()).setInferenceSteps(1), rows) == elbo,
          name + ": going on inferred the rows' latents again, though they were saved.");
    }
  }

  private void describe(Pipeline pipeline, PipelineModel fitted) throws IOException {
    for (int stage = 0; stage < fitted.stages().length; stage++) {
      Contents.params(facts.about("pipeline " + stage), pipeline.getStages()[stage]);
      describe("pipeline model " + stage, (SviModel<?>) fitted.stages()[stage]);
    }
    requireLatents("pipeline model", fitted.transform(Data.BINARY.fresh(spark, false)), "topics");
  }

  private void describe(String name, SviModel<?> model) throws IOException {
    Facts about = facts.about(name);
    Contents.params(about, model);
    Contents.fit(about, model);
    Contents.times(about, model.summary());
    Contents.stored(about, spark, model);
  }

  private static double elboOf(SviEstimator<?, ?> estimator, Dataset<Row> rows) {
    return estimator.fit(rows).summary().elbo();
  }

  /** The points carry their times, which a fit that started afresh could not repeat. */
  private static void requireGoesOn(
      String name, List<String> earlier, SviModel<?> model, int steps) {
    List<String> trace = Contents.points(model.summary().trace());
    require(
        !earlier.isEmpty() && trace.stream().limit(earlier.size()).toList().equals(earlier),
        name + ": the trace " + trace + " does not go on from " + earlier + ".");
    require(
        model.summary().totalIterations() == steps && Double.isFinite(model.summary().elbo()),
        name + ": going on did not reach step " + steps + " with a finite ELBO.");
  }

  private static void requireLatents(String name, Dataset<Row> transformed, String column) {
    for (Row row : transformed.collectAsList()) {
      require(
          Arrays.stream(row.<Vector>getAs(column).toArray()).allMatch(Double::isFinite),
          name + ": transform gave latents that are not finite.");
    }
  }

  private static void require(boolean condition, String failure) {
    if (!condition) {
      throw new AssertionError(failure);
    }
  }

  private String path(String name) {
    return folder.resolve(name).toString();
  }
}
