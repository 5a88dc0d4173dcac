package sparksvi.compat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import sparksvi.ml.AutoencoderEvaluation;
import sparksvi.ml.BetaGammaFactorization;
import sparksvi.ml.Evaluation;
import sparksvi.ml.Factor;
import sparksvi.ml.FactorModel;
import sparksvi.ml.GradientVariance;
import sparksvi.ml.HeldOutEvaluator;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.SparseGammaDEFModel;
import sparksvi.ml.SviEstimator;
import sparksvi.ml.SviModel;
import sparksvi.ml.VariationalAutoencoder;
import sparksvi.ml.VariationalAutoencoderModel;

/** Tiny fits down each path of the code, with all that can be computed from them. */
final class Fits {
  private static final List<String> OUTPUTS =
      List.of(
          "latentStdDev",
          "upperLatents",
          "elbo",
          "reconstruction",
          "topicDistribution",
          "heldOut",
          "logLikelihood");

  private final SparkSession spark;
  private final Path work;
  private final Facts facts;

  Fits(SparkSession spark, Path work, Facts facts) {
    this.spark = spark;
    this.work = work;
    this.facts = facts;
  }

  /** A fit that the stopping rule ends, after it has cut the step size. */
  static SparseGammaDEF converging() {
    return Stages.def().setLayers(3).setMaxIter(400).setTol(0.2);
  }

  void inSharedMemory() throws IOException {
    deepExponentialFamilies();
    betaGammas();
    autoencoders();
    customModels();
    estimators();
    laterParams();
    goOn("def", Data.SPARSE, Stages.def().setNumPartitions(3).setBatchFraction(0.5));
    goOn("beta-gamma", Data.BINARY, Stages.betaGamma());
    goOn("vae", Data.BINARY, Stages.vae());
    goOn("custom", Data.BINARY, Stages.custom().setOptimizer("adam"));
    commands("def", Data.SPARSE, "--layers 19,5,3", "--upper-latents --topic-distribution");
    commands("beta-gamma", Data.BINARY, "--k 19", "");
    commands("vae", Data.GREY, "--layers 19 --k 3", "");
  }

  /** For a session that sends its messages as a cluster does. */
  void serialized() throws IOException {
    SparseGammaDEF def = Stages.def().setNumPartitions(3);
    fit("serialized dense def", Data.DENSE, def);
    fit("serialized sparse def", Data.SPARSE, def.setBatchFraction(1.0 / 6));
    fit("serialized beta-gamma", Data.BINARY, Stages.betaGamma().setEstimator("rsvi"));
    fit("serialized vae", Data.BINARY, Stages.vae().setNumPartitions(3));
    fit("serialized custom", Data.BINARY, Stages.custom().setNumPartitions(3).setNumDraws(2));
  }

  private void deepExponentialFamilies() throws IOException {
    for (Data data : List.of(Data.SPARSE, Data.DENSE)) {
      String name = "def " + data;
      fitAndScore(name, data, Stages.def());
      fitAndScore(name + " gaps", data, Stages.def().setAllowMissing(true).setNumPartitions(3));
      fit(name + " paper", data, Stages.def().setRecipe("paper").setBatchFraction(0.5));
      fit(name + " 6 batches", data, Stages.def().setBatchFraction(1.0 / 6).setNumPartitions(3));
    }
    fit("def adam", Data.SPARSE, Stages.def().setOptimizer("adam").setBatchFraction(1.0 / 3));
    fit("def paper adam", Data.DENSE, Stages.def().setOptimizer("adam").setRecipe("paper"));
    fit("def depth 2", Data.SPARSE, Stages.def().setLayers(4, 2).setNumDraws(3).setTopRate(0.3));
    fit("def chosen plan", Data.SPARSE, Stages.def().setNumPartitions(0).setBatchFraction(0));
    fit("def 9 partitions", Data.SPARSE, Stages.def().setNumPartitions(9).setMaxIter(3));
    fitAndScore("def converged", Data.DENSE, converging());
  }

  private void betaGammas() throws IOException {
    Data data = Data.BINARY;
    fitAndScore("beta-gamma", data, Stages.betaGamma());
    fitAndScore("beta-gamma gaps", data, Stages.betaGamma().setAllowMissing(true).setLatentBeta(2));
    fitAndScore("beta-gamma paper", data, Stages.betaGamma().setRecipe("paper"));
    fit("beta-gamma adam", data, Stages.betaGamma().setOptimizer("adam").setNumPartitions(3));
    fit("beta-gamma 6 batches", data, Stages.betaGamma().setBatchFraction(1.0 / 6));
  }

  private void autoencoders() throws IOException {
    fitAndScore("vae", Data.BINARY, Stages.vae());
    fitAndScore(
        "vae logistic gaps",
        Data.GREY,
        Stages.vae().setLikelihood("logistic").setAllowMissing(true).setNumPartitions(3));
    fitAndScore(
        "vae iwae planar",
        Data.GREY,
        Stages.vae().setObjective("iwae").setNumDraws(6).setFlow("planar").setFlowLength(2));
    fit(
        "vae marsaglia householder",
        Data.BINARY,
        Stages.vae().setSampler("marsaglia").setNumDraws(8).setFlow("householder"));
    fit(
        "vae cheng log-normal",
        Data.BINARY,
        Stages.vae().setSampler("cheng").setNumDraws(8).setPosterior("log-normal"));
    fit(
        "vae iid cauchy",
        Data.BINARY,
        Stages.vae().setPosterior("cauchy").setSampler("iid").setKlWarmUp(0.5));
    fit("vae exponential", Data.BINARY, Stages.vae().setPosterior("exponential").setCooldown(0.5));
  }

  private void customModels() throws IOException {
    Data data = Data.BINARY;
    fitAndScore("custom", data, Stages.custom());
    fitAndScore("custom gaps", data, Stages.custom().setAllowMissing(true).setNumPartitions(3));
    fit("custom paper", data, Stages.custom().setRecipe("paper").setBatchFraction(1.0 / 6));
  }

  /** These are set by name, since the program is compiled against the first release too. */
  private void laterParams() throws IOException {
    for (Data data : List.of(Data.SPARSE, Data.DENSE)) {
      fitAndScore("streamed def " + data, data, streamed(Stages.def()));
    }
    fit("streamed def rsvi", Data.SPARSE, streamed(Stages.def()).setEstimator("rsvi"));
    fit("streamed def advi", Data.SPARSE, streamed(Stages.def()).setEstimator("advi"));
    fit("def default length", Data.SPARSE, Stages.def().setMaxIter(300).setBatchFraction(0.5));
    fit("streamed def default length", Data.SPARSE, streamed(Stages.def()).setMaxIter(300));
    fit("def huge steps", Data.SPARSE, Stages.def().setMaxIter(60).setStepSize(3000));
    fit("beta-gamma default length", Data.BINARY, Stages.betaGamma().setMaxIter(300));
    fitAndScore("streamed beta-gamma", Data.BINARY, streamed(Stages.betaGamma()));
    BetaGammaFactorization biased = with(Stages.betaGamma(), "fitIntercept", true);
    fitAndScore("beta-gamma intercept", Data.BINARY, biased);
    fit("streamed beta-gamma intercept", Data.BINARY, streamed(biased).setMaxIter(100));
    goOn("streamed def", Data.SPARSE, streamed(Stages.def()));
    goOn("streamed beta-gamma", Data.BINARY, streamed(Stages.betaGamma()));
    VariationalAutoencoder convolutions = new VariationalAutoencoder().setK(3).setMaxIter(6);
    with(with(convolutions, "architecture", "convolutional"), "imageWidth", 7);
    fitAndScore("vae convolutions", Data.GREY, with(convolutions, "channels", new int[] {3}));
  }

  private static <E extends SviEstimator<E, ?>> E streamed(E stage) {
    return with(stage, "rowLatents", "inferred").setNumPartitions(2).setBatchFraction(0.25);
  }

  private static <E extends SviEstimator<E, ?>> E with(E stage, String name, Object value) {
    stage.set(stage.getParam(name), value);
    return stage;
  }

  private void estimators() throws IOException {
    for (String estimator : List.of("rsvi", "grep", "bbvi")) {
      fit("def " + estimator, Data.SPARSE, Stages.def().setEstimator(estimator));
      fit("beta-gamma " + estimator, Data.BINARY, Stages.betaGamma().setEstimator(estimator));
      fit("custom " + estimator, Data.BINARY, Stages.custom().setEstimator(estimator));
    }
    // ADVI has families of its own, which scoring must read too.
    fitAndScore("def advi", Data.SPARSE, Stages.def().setEstimator("advi"));
    fitAndScore("beta-gamma advi", Data.BINARY, Stages.betaGamma().setEstimator("advi"));
    fitAndScore("custom advi", Data.BINARY, Stages.custom().setEstimator("advi"));
    for (String estimator : List.of("rsvi", "grep", "bbvi", "advi")) {
      SparseGammaDEF def = Stages.def().setRecipe("paper").setBatchFraction(0.5);
      fit("def paper " + estimator, Data.DENSE, def.setEstimator(estimator));
    }
    fit(
        "beta-gamma paper antithetic",
        Data.BINARY,
        Stages.betaGamma().setRecipe("paper").setEstimator("advi").setAntithetic(true));
    fit(
        "def uncorrected rsvi",
        Data.DENSE,
        Stages.def().setEstimator("rsvi").setRsviCorrection(false).setShapeAugmentation(1));
  }

  private <E extends SviEstimator<E, M>, M extends SviModel<M>> void goOn(
      String name, Data data, E stage) throws IOException {
    Dataset<Row> rows = data.training(spark, false);
    Path checkpoints = work.resolve(name + " checkpoints");
    Stages.interrupt(stage, rows, checkpoints);
    describe(name + " resumed", Stages.resume(stage, rows, checkpoints));

    M plain = stage.fit(rows);
    M kept = stage.setKeepTrainingState(true).fit(rows);
    E more = stage.copy(ParamMap.empty()).setMaxIter(6);
    M continued = more.setInitialModel(kept).fit(rows);
    Contents.fit(facts.about(name + " from state"), continued);
    Contents.stored(facts.about(name + " from state"), spark, continued);
    more.setKeepTrainingState(false);
    describe(name + " on new rows", more.fit(data.fresh(spark, false)));
    describe(name + " from weights", more.setInitialModel(plain).fit(rows));
  }

  private void commands(String model, Data data, String sizes, String outputs) throws IOException {
    Facts about = facts.about("svi " + model);
    Path folder = Files.createDirectory(work.resolve("svi " + model));
    Path input = data.writeCsv(folder.resolve("input.csv"), Data.ROWS, false);
    Path saved = folder.resolve("model");
    Svi.run(
        "fit --model %s %s --max-iter 12 --num-partitions 3 --input ? --output ? --export ?"
            .formatted(model, sizes),
        input,
        saved,
        folder.resolve("fit"));
    boolean hasFactors = !model.equals("vae");
    String rows = "--load ? --input ? --limit 20" + (hasFactors ? " --inference-steps 6" : "");
    Svi.run(
        "transform %s --std-dev --reconstruction --elbo %s --output ? --export ?"
            .formatted(rows, outputs),
        saved,
        input,
        folder.resolve("latents.csv"),
        folder.resolve("transform"));
    about.put("transform", Files.readString(folder.resolve("latents.csv")));
    about.put("evaluate", Svi.run("evaluate " + rows, saved, input));
    if (hasFactors) {
      about.put("topics", Svi.run("topics --load ?", saved));
    }
    for (String command : List.of("fit", "transform")) {
      Path export = folder.resolve(command);
      for (String file : Svi.fileNames(export)) {
        about.put(command + " --export " + file, Files.readString(export.resolve(file)));
      }
    }
  }

  private SviModel<?> fit(String name, Data data, SviEstimator<?, ?> stage) throws IOException {
    SviModel<?> model = stage.fit(data.training(spark, stage.getAllowMissing()));
    describe(name, model);
    return model;
  }

  private void describe(String name, SviModel<?> model) throws IOException {
    if (!Double.isFinite(model.summary().elbo())) {
      throw new AssertionError(name + " has no finite ELBO, so its numbers would prove nothing.");
    }
    Contents.fit(facts.about(name), model);
    if (model instanceof VariationalAutoencoderModel) {
      Contents.stored(facts.about(name), spark, model);
    }
  }

  private void fitAndScore(String name, Data data, SviEstimator<?, ?> stage) throws IOException {
    SviModel<?> model = fit(name, data, stage.setVocabulary(data.words()));
    Facts about = facts.about(name);
    Dataset<Row> rows = data.fresh(spark, stage.getAllowMissing());
    boolean isAutoencoder = model instanceof VariationalAutoencoderModel;
    for (String output : OUTPUTS) {
      if (model.hasParam(output + "Col") && !(isAutoencoder && output.equals("upperLatents"))) {
        Param<Object> column = model.getParam(output + "Col");
        model.set(column, output);
      }
    }
    Dataset<Row> transformed = model.transform(rows);
    about.putColumns("transform", transformed);
    if (model instanceof FactorModel<?> factors) {
      score(about, factors, rows);
      about.put("evaluator", new HeldOutEvaluator().setHeldOutCol("heldOut").evaluate(transformed));
    } else if (model instanceof VariationalAutoencoderModel autoencoder) {
      AutoencoderEvaluation scores = autoencoder.evaluate(rows);
      about.put(
          "evaluate", List.of(scores.numRows(), scores.elboPerRow(), scores.logLikelihoodPerRow()));
      about.putColumns("sample", autoencoder.sample(5, 3));
    }
  }

  private static void score(Facts about, FactorModel<?> model, Dataset<Row> rows) {
    Evaluation scores = model.evaluate(rows);
    about.put(
        "evaluate",
        List.of(
            scores.numRows(),
            scores.heldOutSize(),
            scores.heldOutLogLikelihood(),
            scores.perplexity(),
            scores.localElboPerRow(),
            scores.logLikelihoodPerEntry(),
            scores.logLikelihoodPerEntryStdDev()));
    about.putColumns("sample", model.sample(5, 3));
    about.putColumns("describeTopics", model.describeTopics(4));
    for (int layer = 0; layer < model.numLayers(); layer++) {
      about.put("factors " + layer, model.factors(layer, 3).stream().map(Fits::values).toList());
    }
    about.put(
        "gradientVariances", model.gradientVariances(rows, 3).stream().map(Fits::values).toList());
    if (model instanceof SparseGammaDEFModel def) {
      about.put("logLikelihood", def.logLikelihood(rows));
      about.put("logPerplexity", def.logPerplexity(rows));
      about.put("topicsMatrix", def.topicsMatrix());
      about.putColumns("describeHierarchy", def.describeHierarchy(3));
    }
  }

  private static List<?> values(Factor factor) {
    return List.of(
        factor.index(),
        factor.share(),
        factor.parts().stream()
            .map(part -> List.of(part.index(), part.name(), part.weight(), part.stdDev()))
            .toList());
  }

  private static List<?> values(GradientVariance variance) {
    return List.of(
        variance.estimator(),
        variance.numDraws(),
        variance.min(),
        variance.median(),
        variance.max());
  }
}
